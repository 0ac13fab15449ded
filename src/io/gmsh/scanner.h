// Reads the words and numbers of an MSH file. The first failure sticks: after it every read gives
// zero, so callers need to check only where they loop or allocate.
#ifndef SALTUS_IO_GMSH_SCANNER_H
#define SALTUS_IO_GMSH_SCANNER_H

#include "base/error.h"
#include "base/real.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
  const char *start, *at, *end;
  bool binary_file, swapped;
  bool binary; // whether the numbers at hand are binary
  int size_width;
  bool ok;
  Error *error;
} Scanner;

typedef struct {
  const char *start;
  int length;
} Word;

// Sets the error, with the line or byte, unless there is one already. Returns false.
bool scan_fail(Scanner *scanner, const char *format, ...) __attribute__((format(printf, 2, 3)));

// The next word, which is empty at the end of the file.
Word scan_word(Scanner *scanner);
// The rest of the line, without blanks at either end.
Word scan_line(Scanner *scanner);
bool word_is(Word word, const char *text);
// Passes the next word if it is this one.
bool scan_accept(Scanner *scanner, const char *text);
// In text, requires that nothing more is on the line.
void scan_line_end(Scanner *scanner);
// Passes the end of the line, after which the numbers are binary if the file is.
void scan_begin_data(Scanner *scanner);
// Passes "$End" and the section's name, which must come next unless `skipping`.
void scan_section_end(Scanner *scanner, Word section, bool skipping);

int scan_int(Scanner *scanner);
int64_t scan_size(Scanner *scanner);
real scan_real(Scanner *scanner);
// A size that counts items of at least so many numbers, all of which the file must have room for.
int scan_count(Scanner *scanner, int numbers, const char *items);

#endif
