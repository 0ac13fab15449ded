#include "base/error.h"

#include "base/real.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void (*warning_handler)(const char *, void *);
static void *warning_context;

void error_set(Error *error, const char *format, ...) {
  Error fresh; // the arguments may point into the old message
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
  va_end(arguments);
  *error = fresh;
}

void warn_set_handler(void (*handler)(const char *, void *), void *context) {
  warning_handler = handler;
  warning_context = context;
}

void warn_user(const char *format, ...) {
  Error text;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text.message, sizeof text.message, format, arguments);
  va_end(arguments);
  if (warning_handler)
    warning_handler(text.message, warning_context);
  else
    (void)fprintf(stderr, "saltus: warning: %s\n", text.message);
}

// Levenshtein's distance between the first 63 bytes of each word.
static int edit_distance(const char *a, const char *b) {
  enum { LONGEST = 63 };
  int row[LONGEST + 1];
  int a_length = (int)strnlen(a, LONGEST), b_length = (int)strnlen(b, LONGEST);
  for (int j = 0; j <= LONGEST; j++)
    row[j] = j;
  for (int i = 1; i <= a_length; i++) {
    int diagonal = row[0];
    row[0] = i;
    for (int j = 1; j <= b_length; j++) {
      int best = int_min(diagonal + (a[i - 1] != b[j - 1]), int_min(row[j], row[j - 1]) + 1);
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row[b_length];
}

const char *nearest_word(const char *word, const char *const *known) {
  const char *best = NULL;
  int least = INT_MAX;
  for (; *known; known++) {
    bool abbreviates = strlen(word) >= 3 && strstr(*known, word);
    int distance = abbreviates ? 1 : edit_distance(word, *known);
    if (distance < least)
      least = distance, best = *known;
  }
  return best;
}
