// Files in and out. Everything that saltus writes goes through here, and appears whole or not at
// all. Only rank 0 touches a file: the others get what it reads, and its errors.
#ifndef SALTUS_IO_FILE_H
#define SALTUS_IO_FILE_H

#include "base/error.h"

#include <stddef.h>

// The bytes of a file or pipe, followed by a NUL that `length` leaves out. The caller deallocates.
char *file_read(const char *path, size_t *length, Error *error);
// The same, passed through text_decode.
char *file_read_text(const char *path, size_t *length, Error *error);

// UTF-8 with no byte-order mark, from UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252 (which
// extends Latin-1). Line ends are left as they are. `name` is for messages.
char *text_decode(const char *bytes, size_t count, const char *name, size_t *length, Error *error);

// A file being written. It goes to a temporary name beside its target, following symbolic links,
// until file_commit renames it. Devices, pipes and standard output are written in place.
typedef struct OutputFile OutputFile;

OutputFile *file_create(const char *path, Error *error);
// A failure of these two is remembered for file_commit. Numbers are printed in the C locale.
void file_put(OutputFile *file, const void *bytes, size_t count);
void file_print(OutputFile *file, const char *format, ...) __attribute__((format(printf, 2, 3)));
// Each frees the OutputFile. Unless file_commit succeeds, the old file stays as it was.
bool file_commit(OutputFile *file, Error *error);
void file_abandon(OutputFile *file); // accepts NULL

bool file_write(const char *path, const void *bytes, size_t count, Error *error);

// Makes a folder and those above it, unless they exist.
bool file_make_folder(const char *path, Error *error);

// Whether the path ends in an extension such as ".csv", in either case.
bool file_has_extension(const char *path, const char *extension);

#endif
