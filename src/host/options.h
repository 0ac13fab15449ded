// The command line.
#ifndef SALTUS_HOST_OPTIONS_H
#define SALTUS_HOST_OPTIONS_H

#include "base/error.h"

typedef enum { PRECISION_UNSTATED, PRECISION_DOUBLE, PRECISION_QUAD } Precision;

// A -e or -l option.
typedef struct {
  bool is_module;
  const char *text;
} Prelude;

typedef struct {
  int argc;
  char **argv;
  int script; // its place in argv, or 0 if there is none
  bool from_standard_input, reproduce, interactive, show_help, show_version;
  int threads; // 0 if unstated
  Precision precision;
  Prelude *preludes;
  int prelude_count;
  const char **paper_arguments; // those after `reproduce` that are not ours
  int paper_argument_count;
} Options;

extern const char options_help[];

// Call options_free afterwards, whatever the result.
bool options_parse(Options *options, int argc, char **argv, Error *error);
void options_free(Options *options);

#endif
