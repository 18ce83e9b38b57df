// The exit status that follows an error, and a way to end the process without cleaning up.
#pragma once

#include <stdlib.h>

enum { STATUS_FAILURE = 2 };

// Skips what exit() would do: freeing takes time, and the compiler's thread may be using what it destroys.
static inline _Noreturn void exit_at_once(int status) {
#ifdef JITAWK_COVERAGE
    extern void __gcov_dump(void); // NOLINT(bugprone-reserved-identifier)
    __gcov_dump();
#endif
    _Exit(status);
}
