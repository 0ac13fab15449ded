#include "io/table_field.h"

#include <csv.h>
#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 800 };

// Each list ends with NULL. Besides ASCII: no-break, thin and narrow spaces, the byte-order mark;
// the minus sign and the en dash.
static const char *const blanks[] = {" ", "\t", "\u00A0", "\u2009", "\u202F", "\uFEFF", NULL};
static const char *const minus_signs[] = {"-", "\u2212", "\u2013", NULL};
static const char *const group_marks[] = {"\u00A0", "\u2009", "\u202F", "'", "\u2019", NULL};

static bool is_one_of(char character, const char *set) {
  return character && strchr(set, character);
}

static void advance(Text *text, size_t count) {
  text->start += count;
  text->length -= count;
}

static bool take_character(Text *text, const char *set) {
  bool found = text->length && is_one_of(*text->start, set);
  advance(text, found);
  return found;
}

static bool take_word(Text *text, const char *const *words, bool from_end) {
  for (; *words; words++) {
    size_t length = strlen(*words);
    if (length > text->length ||
        memcmp(text->start + (from_end ? text->length - length : 0), *words, length) != 0)
      continue;
    text->start += from_end ? 0 : length;
    text->length -= length;
    return true;
  }
  return false;
}

Text text_trim(Text text) {
  while (take_word(&text, blanks, false) || take_word(&text, blanks, true))
    continue;
  return text;
}

// Each of these moves what it reads from `text` to `*out`, as C spells it.
static void take_sign(Text *text, char **out) {
  if (!take_character(text, "+") && take_word(text, minus_signs, false))
    *(*out)++ = '-';
}

static size_t take_digits(Text *text, char **out) {
  size_t count = 0;
  while (count < text->length && text->start[count] >= '0' && text->start[count] <= '9')
    *(*out)++ = text->start[count++];
  advance(text, count);
  return count;
}

static bool take_groups(Text *text, char decimal, char **out) {
  while (take_character(text, decimal == '.' ? "," : ".") || take_word(text, group_marks, false))
    if (take_digits(text, out) != 3)
      return false;
  return true;
}

static bool is_word(Text text, const char *word) {
  return text.length == strlen(word) && !strncasecmp(text.start, word, text.length);
}

static double to_double(const char *spelling) {
  static locale_t plain;
  if (!plain)
    plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return strtod_l(spelling, NULL, plain);
}

bool field_number(Text text, char decimal, Entry *entry) {
  char spelling[LONGEST_NUMBER + 1], *out = spelling;
  text = text_trim(text);
  if (text.length > LONGEST_NUMBER)
    return false;
  take_sign(&text, &out);
  if (is_word(text, "inf") || is_word(text, "infinity") || is_word(text, "nan")) {
    double infinity = out > spelling ? -INFINITY : INFINITY;
    *entry = (Entry){.kind = ENTRY_REAL, .number = is_word(text, "nan") ? NAN : infinity};
    return true;
  }
  const char *first = out;
  size_t digits = take_digits(&text, &out);
  if (digits >= 1 && digits <= 3 && *first != '0' && !take_groups(&text, decimal, &out))
    return false;
  bool whole = true;
  if (take_character(&text, decimal == '.' ? "." : ",")) {
    whole = false;
    *out++ = '.';
    digits += take_digits(&text, &out);
  }
  if (digits && take_character(&text, "eEdD")) {
    whole = false;
    *out++ = 'e';
    take_sign(&text, &out);
    digits = take_digits(&text, &out);
  }
  if (!digits || text.length)
    return false;
  *out = '\0';
  errno = 0;
  if (whole)
    *entry = (Entry){.kind = ENTRY_INTEGER, .integer = strtoll(spelling, NULL, 10)};
  if (!whole || errno == ERANGE)
    *entry = (Entry){.kind = ENTRY_REAL, .number = to_double(spelling)};
  return true;
}

bool field_is_number(Text text) {
  Entry entry;
  return field_number(text, '.', &entry) || field_number(text, ',', &entry);
}

// Quotes do not stop a spreadsheet from running a formula, and they say nothing about "1,5", which
// needs them as a number too. Leading apostrophes are looked past, so that guarding can be undone.
static bool needs_guard(Text text) {
  while (take_character(&text, "'"))
    continue;
  if (take_character(&text, "\t\r\n"))
    return true;
  text = text_trim(text);
  return take_character(&text, "=+-@") ||
         (memchr(text.start, ',', text.length) && field_is_number(text));
}

Text field_unguard(Text text) {
  if (text.length && *text.start == '\'' && needs_guard(text))
    advance(&text, 1);
  return text;
}

bool field_needs_quotes(Text text) {
  for (size_t i = 0; i < text.length; i++)
    if (is_one_of(text.start[i], ",;|\t\"\r\n"))
      return true;
  return !text.length || is_one_of(*text.start, "#:`") || text_trim(text).length != text.length ||
         field_is_number(text);
}

size_t table_encode_text(Text text, bool always_quote, char *field) {
  size_t guard = needs_guard(text);
  if (!always_quote && !field_needs_quotes(text)) {
    field[0] = '\'';
    memcpy(field + guard, text.start, text.length);
    return guard + text.length;
  }
  size_t length = csv_write(field + guard, 2 * text.length + 2, text.start, text.length);
  if (guard) {
    field[0] = '"';
    field[1] = '\'';
  }
  return guard + length;
}
