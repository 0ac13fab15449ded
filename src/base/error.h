// Errors travel as values: a function that can fail takes an Error last, and returns false or NULL
// after filling it in. The message is written for the author of the script.
#ifndef SALTUS_BASE_ERROR_H
#define SALTUS_BASE_ERROR_H

#include <stdbool.h>

typedef struct {
  char message[768];
} Error;

void error_set(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Both set the message: `return FAIL(error, ...)` gives false, and FAIL_NULL a null pointer.
#define FAIL(...) (error_set(__VA_ARGS__), false)
#define FAIL_NULL(...) (error_set(__VA_ARGS__), (void *)0)

// Writes "saltus: warning: ..." to standard error, or hands the text to the handler if one is set.
// Call it from the main thread only.
void warn_user(const char *format, ...) __attribute__((format(printf, 1, 2)));
void warn_set_handler(void (*handler)(const char *message, void *context), void *context);

// The entry of a NULL-terminated list that is the fewest edits from `word`.
const char *nearest_word(const char *word, const char *const *known);

#endif
