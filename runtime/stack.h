// A stack big enough for deep recursion, in the awk program and in the compiler alike.
#pragma once

#include "runtime/runtime.h"

// Runs `body` on a large stack of its own and returns what it does. Only the pages touched cost memory,
// or count against a cap on it; if there are no more to be had, memory_exhausted is called.
// `limit` is the address below which no further call should start.
int stack_run(int (*body)(void *argument, char *limit), void *argument);

COLD _Noreturn void stack_overflow(Runtime *rt, Position position);

static inline void stack_check(Runtime *rt, Position position) {
    if (UNLIKELY((char *)__builtin_frame_address(0) < rt->stack_limit))
        stack_overflow(rt, position);
}
