// What the process gives the program: its arguments, its environment variables and its locale.
#pragma once

#include "runtime/runtime.h"

// Fills ARGV and ARGC; `name` is ARGV[0].
void environment_set_arguments(Runtime *rt, const char *name, int count, char **operands);

// Fills ENVIRON and PROCINFO, as far as rt->cx.usage says that the program looks at them.
void environment_load(Runtime *rt);

// Whether the locale's characters are UTF-8. Sets LC_CTYPE, unless the locale is C or POSIX.
bool environment_is_utf8(void);

// For -safe: moves the variables out of the block that /proc/self/environ shows. getenv() still finds them.
// Call it once, before any file is read.
void environment_conceal(void);
