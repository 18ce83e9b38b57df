// @load "fnmatch": matching by the shell's wildcards. The array FNM of its flags is filled in environment.c.
#include "runtime/builtins.h"

#include <fnmatch.h>
#include <limits.h>

static const char *c_string_in(Buffer *buffer, Text text) {
    buffer_append(buffer_clear(buffer), text);
    return buffer_c_string(buffer);
}

// Returns 0 for a match, FNM_NOMATCH for none, and -1 for an error.
int64_t builtin_fnmatch(Runtime *rt, Text pattern, Text name, double flags) {
    if (!(flags >= 0 && flags <= INT_MAX))
        return -1;
    return fnmatch(c_string_in(&rt->cx.work[0], pattern), c_string_in(&rt->cx.work[1], name), (int)flags);
}
