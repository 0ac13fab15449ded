// One Lua state, from the vocabulary to the last line of the script or the prompt.
#ifndef SALTUS_HOST_SESSION_H
#define SALTUS_HOST_SESSION_H

#include "host/options.h"

enum { EXIT_USAGE = 2, EXIT_INTERRUPTED = 130 };

// Returns the exit status.
int session_run(const Options *options);

#endif
