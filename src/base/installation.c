#include "base/installation.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool installation_executable(char path[static PATH_MAX]) {
  return realpath("/proc/self/exe", path) != NULL;
}

// The file that holds this code. The loader has no name for the main program.
static bool own_file(char path[static PATH_MAX]) {
  static const char marker = 0;
  Dl_info unused;
  struct link_map *loaded = NULL;
  if (dladdr1(&marker, &unused, (void **)&loaded, RTLD_DL_LINKMAP) && loaded->l_name[0])
    return realpath(loaded->l_name, path) != NULL;
  return installation_executable(path);
}

bool installation_file(const char *relative, char path[static PATH_MAX]) {
  char own[PATH_MAX], joined[PATH_MAX];
  if (!own_file(own))
    return false;
  int folder_length = (int)(strrchr(own, '/') - own);
  if (snprintf(joined, sizeof joined, "%.*s/%s", folder_length, own, relative) >= PATH_MAX) {
    errno = ENAMETOOLONG;
    return false;
  }
  return realpath(joined, path) != NULL;
}

bool installation_data(char path[static PATH_MAX]) {
  // From a build folder, which links to the checkout's scripts/; from bin/; from lib/lua/5.4/.
  return installation_file("saltus-data", path) || installation_file("../share/saltus", path) ||
         installation_file("../../../share/saltus", path);
}
