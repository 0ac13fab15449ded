#include "io/gmsh/scanner.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 4096 };

static bool is_line_end(char c) {
  return c == '\n' || c == '\r';
}

static bool is_blank(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

bool scan_fail(Scanner *scanner, const char *format, ...) {
  if (!scanner->ok)
    return false;
  char cause[600];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  size_t line = 1;
  for (const char *c = scanner->start; c < scanner->at; c++)
    line += *c == '\n' || (*c == '\r' && (c + 1 == scanner->end || c[1] != '\n'));
  scanner->ok = false;
  return FAIL(scanner->error, "%s %zu: %s", scanner->binary_file ? "byte" : "line",
              scanner->binary_file ? (size_t)(scanner->at - scanner->start) : line, cause);
}

Word scan_word(Scanner *scanner) {
  const char *at = scanner->at, *end = scanner->ok ? scanner->end : at;
  while (at < end && is_blank(*at))
    at++;
  const char *start = at;
  while (at < end && !is_blank(*at) && at - start < LONGEST_WORD)
    at++;
  scanner->at = at;
  return (Word){start, (int)(at - start)};
}

static void skip_spaces(Scanner *scanner) {
  while (scanner->at < scanner->end && is_blank(*scanner->at) && !is_line_end(*scanner->at))
    scanner->at++;
}

Word scan_line(Scanner *scanner) {
  skip_spaces(scanner);
  const char *start = scanner->at;
  while (scanner->at < scanner->end && !is_line_end(*scanner->at))
    scanner->at++;
  const char *end = scanner->at - start > LONGEST_WORD ? start + LONGEST_WORD : scanner->at;
  while (end > start && is_blank(end[-1]))
    end--;
  return (Word){start, (int)(end - start)};
}

bool word_is(Word word, const char *text) {
  return (size_t)word.length == strlen(text) && !memcmp(word.start, text, (size_t)word.length);
}

bool scan_accept(Scanner *scanner, const char *text) {
  const char *before = scanner->at;
  if (word_is(scan_word(scanner), text))
    return true;
  scanner->at = before;
  return false;
}

static void refuse_word(Scanner *scanner, Word word, const char *expected) {
  char shown[33] = "";
  for (int i = 0; i < int_min(word.length, (int)sizeof shown - 1); i++)
    shown[i] = (char)(word.start[i] >= ' ' && word.start[i] <= '~' ? word.start[i] : '?');
  if (word.length)
    scan_fail(scanner, "expected %s, but found '%s'", expected, shown);
  else
    scan_fail(scanner, "expected %s, but the file ends: it has been cut short", expected);
}

void scan_line_end(Scanner *scanner) {
  if (scanner->binary)
    return;
  Word rest = scan_line(scanner);
  if (rest.length)
    refuse_word(scanner, rest, "the end of the line");
}

void scan_begin_data(Scanner *scanner) {
  scan_line_end(scanner);
  scanner->at += scanner->at < scanner->end && *scanner->at == '\r';
  scanner->at += scanner->at < scanner->end && *scanner->at == '\n';
  scanner->binary = scanner->binary_file;
}

void scan_section_end(Scanner *scanner, Word section, bool skipping) {
  char closing[80];
  (void)snprintf(closing, sizeof closing, "$End%.*s", section.length - 1, section.start + 1);
  scanner->binary = false;
  if (skipping) {
    const char *found =
        memmem(scanner->at, (size_t)(scanner->end - scanner->at), closing, strlen(closing));
    scanner->at = found ? found : scanner->end;
  }
  Word word = scan_word(scanner);
  if (!word_is(word, closing) && !(skipping && word.length))
    refuse_word(scanner, word, closing);
}

static uint64_t scan_bits(Scanner *scanner, int width) {
  if (scanner->end - scanner->at < width)
    refuse_word(scanner, (Word){0}, "a number");
  if (!scanner->ok)
    return 0;
  uint32_t narrow = 0;
  uint64_t wide = 0;
  if (width == 4)
    memcpy(&narrow, scanner->at, 4);
  else
    memcpy(&wide, scanner->at, 8);
  scanner->at += width;
  return scanner->swapped ? __builtin_bswap32(narrow) | __builtin_bswap64(wide) : narrow | wide;
}

static int64_t scan_whole(Scanner *scanner, int64_t least, int64_t most) {
  Word word = scan_word(scanner);
  int first = word.length > 1 && (*word.start == '-' || *word.start == '+'), i = first;
  int64_t value = 0;
  for (; i < word.length && word.start[i] >= '0' && word.start[i] <= '9' && i < 18; i++)
    value = 10 * value + (word.start[i] - '0');
  if (first && *word.start == '-')
    value = -value;
  if (word.length && i == word.length && value >= least && value <= most)
    return value;
  refuse_word(scanner, word, least ? "a whole number" : "a count or a tag");
  return 0;
}

int scan_int(Scanner *scanner) {
  if (!scanner->binary)
    return (int)scan_whole(scanner, -INT_MAX, INT_MAX);
  return int_max((int32_t)(uint32_t)scan_bits(scanner, 4), -INT_MAX);
}

int64_t scan_size(Scanner *scanner) {
  if (!scanner->binary)
    return scan_whole(scanner, 0, INT64_MAX);
  uint64_t bits = scan_bits(scanner, scanner->size_width);
  return bits <= INT64_MAX ? (int64_t)bits : scan_fail(scanner, "a count or a tag is negative");
}

// Also takes Fortran's exponents, and the decimal commas that some locales make programs write.
real scan_real(Scanner *scanner) {
  real value = 0;
  if (scanner->binary) {
    uint64_t bits = scan_bits(scanner, 8);
    double number = 0;
    memcpy(&number, &bits, sizeof number);
    return number;
  }
  Word word = scan_word(scanner);
  if (word_is(word, "0"))
    return 0;
  char text[128];
  int length = word.length < (int)sizeof text ? word.length : 0;
  for (int i = 0; i < length; i++) {
    char c = word.start[i];
    text[i] = (char)(c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c ? c : '?');
  }
  text[length] = '\0';
  if (real_parse(text, &value))
    return value;
  refuse_word(scanner, word, "a number");
  return 0;
}

int scan_count(Scanner *scanner, int numbers, const char *items) {
  int64_t count = scan_size(scanner), room = (scanner->end - scanner->at) / (2 * (int64_t)numbers);
  if (count > room)
    return scan_fail(scanner,
                     "the file claims %lld %s, but is too short for them: it is cut or damaged",
                     (long long)count, items);
  return count <= INT_MAX / 8 ? (int)count
                              : scan_fail(scanner, "%lld %s are too many: the limit is %d",
                                          (long long)count, items, INT_MAX / 8);
}
