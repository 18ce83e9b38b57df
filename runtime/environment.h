// What the process gives the program: its arguments and its environment variables.
#pragma once

#include "runtime/runtime.h"

// Fills ARGV and ARGC; `name` is ARGV[0].
void environment_set_arguments(Runtime *rt, const char *name, int count, char **operands);

// Fills PROCINFO["argv"] with the whole command line, if the program looks at that.
void environment_set_command_line(Runtime *rt, int argc, char **argv);

// Fills ENVIRON, PROCINFO and FNM, as far as rt->cx.usage says that the program looks at them.
void environment_load(Runtime *rt);

// For -safe: moves the variables out of the block that /proc/self/environ shows. getenv() still finds them.
// Call it once, before any file is read.
void environment_conceal(void);
