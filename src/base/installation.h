// Where our files are. No path is compiled in, so an installation can be moved.
// Each function fills in an absolute path, or returns false and sets errno.
#ifndef SALTUS_BASE_INSTALLATION_H
#define SALTUS_BASE_INSTALLATION_H

#include <limits.h>
#include <stdbool.h>

bool installation_executable(char path[static PATH_MAX]);
// An existing file, named from the folder of the program, or of saltus.so in another Lua.
bool installation_file(const char *relative, char path[static PATH_MAX]);
// The folder that holds papers/.
bool installation_data(char path[static PATH_MAX]);

#endif
