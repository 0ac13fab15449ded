#include "io/file.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "base/runtime.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { READ_CHUNK = 1 << 16, LONGEST_STREAM = 1 << 30 };

static bool read_stream(FILE *stream, const char *path, char **bytes, size_t *length,
                        Error *error) {
  struct stat status;
  bool sized = !fstat(fileno(stream), &status) && S_ISREG(status.st_mode);
  size_t expected = sized ? (size_t)status.st_size : 0, capacity = expected + READ_CHUNK;
  if (!memory_check((double)capacity, "reading the file", error) ||
      !(*bytes = allocate_uninitialised(capacity, 1, error)))
    return false;
  for (;;) {
    *length += fread(*bytes + *length, 1, capacity - 1 - *length, stream);
    if (!keep_going(error))
      return false;
    if (ferror(stream))
      return FAIL(error, "cannot read \"%s\": %s", path, strerror(errno));
    if (feof(stream))
      return true;
    if (*length > expected + LONGEST_STREAM)
      return FAIL(error, "cannot read \"%s\": it has not ended after 1 GB", path);
    if (!reserve(bytes, &capacity, capacity + READ_CHUNK, 1, error))
      return false;
  }
}

static bool read_path(const char *path, char **bytes, size_t *length, Error *error) {
  FILE *stream = fopen(path, "rbe");
  if (!stream)
    return FAIL(error, "cannot read \"%s\": %s", path, strerror(errno));
  bool whole = read_stream(stream, path, bytes, length, error);
  (void)fclose(stream);
  return whole;
}

static bool pass_on(char **bytes, size_t *length, Error *error) {
  ranks.broadcast(length, sizeof *length);
  if (ranks.rank > 0)
    *bytes = allocate_uninitialised(*length + 1, 1, error);
  if (!ranks_agree("receiving a file", 0, *bytes, error))
    return false;
  ranks.broadcast(*bytes, *length);
  return true;
}

char *file_read(const char *path, size_t *length, Error *error) {
  char *bytes = NULL;
  *length = 0;
  bool whole = ranks.rank > 0 || read_path(path, &bytes, length, error);
  if (!ranks_agree("reading a file", fingerprint_of_text(path), whole, error) ||
      (ranks.count > 1 && !pass_on(&bytes, length, error)) || !bytes) {
    deallocate(bytes);
    return NULL;
  }
  bytes[*length] = '\0';
  return bytes;
}

static bool is_utf8(const unsigned char *bytes, size_t count) {
  for (size_t i = 0; i < count;) {
    unsigned lead = bytes[i++];
    if (lead < 0x80)
      continue;
    size_t rest = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC2 || lead > 0xF4 || rest > count - i)
      return false;
    for (; rest; rest--)
      if ((bytes[i++] & 0xC0) != 0x80)
        return false;
  }
  return true;
}

// The encoding that the first bytes mark, and the length of the mark. UTF-16 without a mark shows
// in the zero halves of its ASCII characters.
static const char *wide_encoding(const char *bytes, size_t count, size_t *mark_length) {
  static const struct {
    const char *mark, *encoding;
    size_t length;
  } marks[] = {{"\xFF\xFE\0\0", "UTF-32LE", 4},
               {"\0\0\xFE\xFF", "UTF-32BE", 4},
               {"\xFF\xFE", "UTF-16LE", 2},
               {"\xFE\xFF", "UTF-16BE", 2}};
  for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
    if (count >= marks[i].length && !memcmp(bytes, marks[i].mark, marks[i].length)) {
      *mark_length = marks[i].length;
      return marks[i].encoding;
    }
  size_t zeros[2] = {0, 0}, sample = count < 4096 ? count : 4096;
  for (size_t i = 0; i < sample; i++)
    zeros[i % 2] += !bytes[i];
  if (zeros[0] + zeros[1] <= sample / 4)
    return NULL;
  return zeros[1] > 8 * zeros[0] ? "UTF-16LE" : zeros[0] > 8 * zeros[1] ? "UTF-16BE" : NULL;
}

// `text` has room for three bytes for each one converted.
static bool convert(const char *encoding, const char *bytes, size_t count, char *text,
                    size_t *length) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (converter == (iconv_t)-1) // NOLINT(performance-no-int-to-ptr): iconv's own convention
    return false;
  char *from = (char *)bytes, *to = text;
  size_t room = 3 * count;
  bool converted = iconv(converter, &from, &count, &to, &room) != (size_t)-1;
  (void)iconv_close(converter);
  *length = (size_t)(to - text);
  return converted;
}

char *text_decode(const char *bytes, size_t count, const char *name, size_t *length, Error *error) {
  size_t mark = 0;
  const char *wide = wide_encoding(bytes, count, &mark);
  while (!wide && count - mark >= 3 && !memcmp(bytes + mark, "\xEF\xBB\xBF", 3))
    mark += 3;
  bytes += mark;
  count -= mark;
  bool plain = !wide && is_utf8((const unsigned char *)bytes, count);
  char *text = allocate_uninitialised(count + 1, plain ? 1 : 3, error);
  if (!text)
    return NULL;
  if (plain) {
    memcpy(text, bytes, count);
    *length = count;
  } else if (!convert(wide ? wide : "WINDOWS-1252", bytes, count, text, length) &&
             (wide || !convert("ISO-8859-1", bytes, count, text, length))) {
    deallocate(text);
    return FAIL_NULL(error, "\"%s\" is not valid %s text; save it again as UTF-8", name,
                     wide ? wide : "Latin-1");
  }
  text[*length] = '\0';
  return text;
}

char *file_read_text(const char *path, size_t *length, Error *error) {
  size_t count;
  char *bytes = file_read(path, &count, error);
  char *text = bytes ? text_decode(bytes, count, path, length, error) : NULL;
  deallocate(bytes);
  return text;
}
