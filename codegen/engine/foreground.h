// The two policies under which the program waits while it is compiled.
#pragma once

#include "codegen/engine/compiler.h"
#include "codegen/engine/fallback.h"

typedef struct Foreground {
    Compiler *compiler;
    Runtime *rt;
    pthread_mutex_t lock; // held by whichever thread of the program is compiling
    uint64_t switch_at;
    Tier tier;
    Fallbacks fallbacks;
} Foreground;

// Each borrows `foreground`, whose first three members are set, and makes it the policy of its compiler's
// tiering.

// --jit=always: compiles every function now, on guesses, as for an executable. The loops and fallbacks that
// an executable would hold as well are compiled when a side exit calls for them. An error is fatal, unless it
// is a lack of memory.
void foreground_compile_all(Foreground *foreground);

// For tests: the JIT, but each unit is compiled on its run number `switch_at`, and again as soon as one of
// its exits recurs.
void foreground_compile_at_count(Foreground *foreground, uint64_t switch_at, Tier tier);
