#include "host/options.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_THREADS = 1024 };

const char options_help[] =
    "usage: saltus [options] [script.lua [args]]\n"
    "       saltus reproduce [paper...] [--full] [--out DIR]\n"
    "\n"
    "Runs a numerical experiment written in Lua. With no script it opens a prompt,\n"
    "where help() lists what there is. `reproduce` recomputes published results.\n"
    "\n"
    "  -e code                  run this code first\n"
    "  -l module                require the module into a global (also -l name=module)\n"
    "  -i                       open the prompt after the script\n"
    "  -                        read the script from standard input\n"
    "  --                       end of options\n"
    "  --threads N              use N threads (default: OMP_NUM_THREADS, or all cores)\n"
    "  --precision double|quad  compute with 64-bit (default) or 128-bit numbers\n"
    "  -v, --version            print the version\n"
    "  -h, --help               print this text\n"
    "\n"
    "`mpirun -n 8 saltus-mpi script.lua` spreads assembly and solves over MPI ranks.\n"
    "In a checkout, `scripts/run --mpi -n 8 script.lua` builds that program and runs it.\n"
    "\n"
    "Exit status: 0 on success, 1 after an error in the script, 2 after a usage error.\n";

// Whether argv[*at] is this option. Its value follows as "--name=value", as "-nvalue", or as the
// next argument, which is then consumed; it is NULL if missing.
static bool match(const Options *options, int *at, const char *name, const char **value) {
  size_t length = strlen(name);
  if (strncmp(options->argv[*at], name, length) != 0)
    return false;
  const char *rest = options->argv[*at] + length;
  if (!*rest)
    *value = *at + 1 < options->argc ? options->argv[++*at] : NULL;
  else if (name[1] != '-')
    *value = rest;
  else if (*rest == '=')
    *value = rest + 1;
  else
    return false;
  return true;
}

static bool set_threads(Options *options, const char *value, Error *error) {
  char *end = NULL;
  long count = value ? strtol(value, &end, 10) : 0;
  if (count < 1 || count > MOST_THREADS || *end)
    return FAIL(error, "--threads needs a whole number from 1 to %d", MOST_THREADS);
  options->threads = (int)count;
  return true;
}

static bool set_precision(Options *options, const char *value, Error *error) {
  if (value && !strcmp(value, "double"))
    options->precision = PRECISION_DOUBLE;
  else if (value && !strcmp(value, "quad"))
    options->precision = PRECISION_QUAD;
  else
    return FAIL(error, "--precision needs 'double' or 'quad'");
  return true;
}

static bool add_prelude(Options *options, bool is_module, const char *text, Error *error) {
  if (!text)
    return FAIL(error, is_module ? "-l needs the name of a module" : "-e needs some code");
  options->preludes[options->prelude_count++] = (Prelude){is_module, text};
  return true;
}

static bool parse_option(Options *options, int *at, Error *error) {
  static const char *const known[] = {"--threads", "--precision", "--version", "--help", NULL};
  const char *argument = options->argv[*at], *value = NULL;
  if (match(options, at, "--threads", &value))
    return set_threads(options, value, error);
  if (match(options, at, "--precision", &value))
    return set_precision(options, value, error);
  if (options->reproduce)
    options->paper_arguments[options->paper_argument_count++] = argument;
  else if (match(options, at, "-e", &value) || match(options, at, "-l", &value))
    return add_prelude(options, argument[1] == 'l', value, error);
  else if (!strcmp(argument, "-i"))
    options->interactive = true;
  else if (!strcmp(argument, "-v") || !strcmp(argument, "--version"))
    options->show_version = true;
  else if (!strcmp(argument, "-h") || !strcmp(argument, "--help"))
    options->show_help = true;
  else
    return FAIL(error, "unknown option '%s'; the nearest is '%s'", argument,
                nearest_word(argument, known));
  return true;
}

bool options_parse(Options *options, int argc, char **argv, Error *error) {
  *options = (Options){.argc = argc, .argv = argv};
  options->preludes = ALLOCATE(Prelude, argc, error);
  options->paper_arguments = ALLOCATE(const char *, argc, error);
  if (!options->preludes || !options->paper_arguments)
    return false;
  for (int at = 1; at < argc; at++) {
    const char *argument = argv[at];
    if (options->reproduce || (argument[0] == '-' && argument[1] && strcmp(argument, "--") != 0)) {
      if (!parse_option(options, &at, error))
        return false;
    } else if (!strcmp(argument, "reproduce")) {
      options->reproduce = true;
      options->script = at;
    } else {
      options->from_standard_input = !strcmp(argument, "-");
      at += !strcmp(argument, "--");
      options->script = at < argc ? at : 0;
      break;
    }
  }
  return true;
}

void options_free(Options *options) {
  deallocate(options->preludes);
  deallocate((void *)options->paper_arguments);
}
