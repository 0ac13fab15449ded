#include "base/machine.h"

#include "base/ranks.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Copies what follows `key` on the first line that holds it.
static bool read_entry(const char *path, const char *key, char entry[static PATH_MAX]) {
  FILE *file = fopen(path, "re");
  if (!file)
    return false;
  const char *found = NULL;
  while (!found && fgets(entry, PATH_MAX, file))
    found = strstr(entry, key);
  (void)fclose(file);
  if (!found)
    return false;
  found += strlen(key);
  memmove(entry, found, strlen(found) + 1);
  entry[strcspn(entry, "\n")] = '\0';
  return true;
}

static double read_number(const char *path, const char *key, double otherwise) {
  char entry[PATH_MAX], *end = entry;
  double number = read_entry(path, key, entry) ? (double)strtoull(entry, &end, 10) : 0;
  return end > entry ? number : otherwise;
}

// The least limit of this process's control group and of those that contain it.
static double group_limit(const char *key, const char *root, const char *name) {
  char group[PATH_MAX], path[2 * PATH_MAX];
  if (!read_entry("/proc/self/cgroup", key, group))
    return INFINITY;
  for (double least = INFINITY;;) {
    (void)snprintf(path, sizeof path, "%s%s/%s", root, group, name);
    least = fmin(least, read_number(path, "", INFINITY));
    char *slash = strrchr(group, '/');
    if (!slash)
      return least;
    *slash = '\0';
  }
}

double machine_memory(void) {
  double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  double version_1 = group_limit(":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes");
  double version_2 = group_limit("0::", "/sys/fs/cgroup", "memory.max");
  return fmin(physical / ranks.on_this_machine, fmin(version_1, version_2));
}

double machine_memory_available(void) {
  return 1024 * (read_number("/proc/meminfo", "MemAvailable:", INFINITY) +
                 read_number("/proc/meminfo", "SwapFree:", 0));
}
