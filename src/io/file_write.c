#include "io/file.h"

#include "base/memory.h"
#include "base/ranks.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_TEMPORARY_NAMES = 1000 };

struct OutputFile {
  FILE *stream; // NULL on ranks other than 0
  locale_t locale;
  int failure; // the first errno
  char path[PATH_MAX], target[PATH_MAX];
  char temporary[PATH_MAX + 64]; // empty when writing in place
};

static size_t folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (size_t)(slash - path) + 1 : 0;
}

// Unlike realpath, this accepts a link to a file that does not exist yet.
static bool follow_links(char path[static PATH_MAX]) {
  for (int links = 0; links < MOST_LINKS; links++) {
    char link[PATH_MAX];
    ssize_t length = readlink(path, link, sizeof link - 1);
    if (length <= 0)
      return true;
    link[length] = '\0';
    size_t kept = *link == '/' ? 0 : folder_length(path);
    if (kept + (size_t)length >= PATH_MAX) {
      errno = ENAMETOOLONG;
      return false;
    }
    memcpy(path + kept, link, (size_t)length + 1);
  }
  errno = ELOOP;
  return false;
}

static bool is_stream(const struct stat *status, FILE *stream) {
  struct stat other;
  return !fstat(fileno(stream), &other) && other.st_dev == status->st_dev &&
         other.st_ino == status->st_ino;
}

static FILE *open_temporary(OutputFile *file, const struct stat *old) {
  if (!follow_links(file->target) || (old && access(file->target, W_OK)))
    return NULL;
  for (int attempt = 0; attempt < MOST_TEMPORARY_NAMES; attempt++) {
    (void)snprintf(file->temporary, sizeof file->temporary, "%.*s.saltus-%ld-%d",
                   (int)folder_length(file->target), file->target, (long)getpid(), attempt);
    FILE *stream = fopen(file->temporary, "wbxe");
    if (stream && old)
      (void)fchmod(fileno(stream), old->st_mode & 0777);
    if (stream)
      return stream;
    if (errno != EEXIST)
      break;
  }
  *file->temporary = '\0';
  return NULL;
}

static FILE *open_output(OutputFile *file) {
  struct stat status;
  if (stat(file->path, &status))
    return errno == ENOENT ? open_temporary(file, NULL) : NULL;
  // Sharing the stream keeps the order of what is printed, also when it is redirected to a file.
  if (is_stream(&status, stdout))
    return stdout;
  if (is_stream(&status, stderr))
    return stderr;
  return S_ISREG(status.st_mode) ? open_temporary(file, &status) : fopen(file->path, "wbe");
}

static bool cannot_write(const char *path, int number, Error *error) {
  return FAIL(error, "cannot write \"%s\": %s", path,
              number == ENOENT ? "its folder does not exist" : strerror(number));
}

OutputFile *file_create(const char *path, Error *error) {
  size_t length = strlen(path);
  if (!length || length >= PATH_MAX)
    return FAIL_NULL(error, "cannot write a file whose name is %s", length ? "so long" : "empty");
  OutputFile *file = ALLOCATE(OutputFile, 1, error);
  if (!file)
    return NULL;
  memcpy(file->path, path, length);
  memcpy(file->target, path, length);
  bool opened = ranks.rank > 0 ||
                ((file->locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)) &&
                 (file->stream = open_output(file))) ||
                cannot_write(path, errno, error);
  if (ranks_agree("creating a file", fingerprint_of_text(path), opened, error))
    return file;
  file_abandon(file);
  return NULL;
}

static void note_failure(OutputFile *file, bool failed) {
  if (failed && !file->failure)
    file->failure = errno ? errno : EIO;
}

void file_put(OutputFile *file, const void *bytes, size_t count) {
  if (count && file->stream && !file->failure)
    note_failure(file, fwrite(bytes, 1, count, file->stream) != count);
}

void file_print(OutputFile *file, const char *format, ...) {
  if (!file->stream || file->failure)
    return;
  locale_t previous = uselocale(file->locale);
  va_list arguments;
  va_start(arguments, format);
  note_failure(file, vfprintf(file->stream, format, arguments) < 0);
  va_end(arguments);
  uselocale(previous);
}

static void close_stream(OutputFile *file) {
  FILE *stream = file->stream;
  file->stream = NULL;
  if (stream)
    note_failure(file, stream == stdout || stream == stderr ? fflush(stream) : fclose(stream));
}

bool file_commit(OutputFile *file, Error *error) {
  close_stream(file);
  if (*file->temporary && !file->failure)
    note_failure(file, rename(file->temporary, file->target));
  bool written = !file->failure || cannot_write(file->path, file->failure, error);
  if (written)
    *file->temporary = '\0';
  file_abandon(file);
  return ranks_agree("writing a file", 0, written, error);
}

void file_abandon(OutputFile *file) {
  if (!file)
    return;
  close_stream(file);
  if (*file->temporary)
    (void)unlink(file->temporary);
  if (file->locale)
    freelocale(file->locale);
  deallocate(file);
}

bool file_write(const char *path, const void *bytes, size_t count, Error *error) {
  OutputFile *file = file_create(path, error);
  if (!file)
    return false;
  file_put(file, bytes, count);
  return file_commit(file, error);
}

static bool make_folders(const char *path, Error *error) {
  char folder[PATH_MAX];
  size_t length = strlen(path);
  if (!length || length >= sizeof folder)
    return FAIL(error, "cannot make a folder whose name is %s", length ? "so long" : "empty");
  for (size_t end = 1; end <= length; end++) {
    if (end < length && path[end] != '/')
      continue;
    memcpy(folder, path, end);
    folder[end] = '\0';
    struct stat status;
    int failure = mkdir(folder, 0777) ? errno : 0;
    if (failure && (stat(folder, &status) || !S_ISDIR(status.st_mode)))
      return FAIL(error, "cannot make the folder \"%s\": %s", folder, strerror(failure));
  }
  return true;
}

bool file_make_folder(const char *path, Error *error) {
  return ranks_agree("making a folder", 0, ranks.rank > 0 || make_folders(path, error), error);
}

bool file_has_extension(const char *path, const char *extension) {
  size_t length = strlen(path), tail = strlen(extension);
  return length >= tail && !strcasecmp(path + length - tail, extension);
}
