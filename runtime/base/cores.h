// How many processors this process can keep busy.
#pragma once

#include <stddef.h>

// Those in its affinity mask, or fewer if a control group's quota of processor time allows fewer. At least 1.
size_t cores_available(void);

// The quota alone, in whole processors rounded to the nearest, or SIZE_MAX. `groups` is a file in the format
// of /proc/self/cgroup, and `mount` is where the hierarchies are.
size_t cores_in_quota(const char *groups, const char *mount);
