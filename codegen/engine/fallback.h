// The policy for code that is compiled ahead of time: an executable's, and that of --jit=always.
//
// Such code speculates as the JIT's does, but cannot be compiled again with what its side exits have taught.
// Instead a unit has a *fallback*: the same unit compiled with no assumptions. A guard that fails now and
// then only costs a side exit, after which the interpreter enters compiled code again at the next loop head.
// When a unit's exits come so fast that they are much of the time, its fallback takes its place. Programs go
// through phases, such as filling an array and then using it, so the speculative code is tried again a few
// times, after longer and longer waits.
#pragma once

#include "codegen/engine/tiering.h"

typedef struct Fallbacks {
    Tiering *tiering;

    // Gives one form of a unit that has been interpreted so many times, or NULL to go on interpreting it.
    NativeEntry *(*find)(void *owner, UnitState *state, bool speculates, uint64_t runs);
    void *owner;

    _Atomic uint64_t failures, retreats; // of all units
    uint32_t forced_at; // for tests: unless 0, the length of each wait, and every failure starts one
} Fallbacks;

// Borrows `fallbacks`, whose first three members are set, and makes it the policy of its tiering.
void fallbacks_start(Fallbacks *fallbacks);

// For JITAWK_STATS: prints how often speculative code failed and was withdrawn, if it ever failed.
void fallbacks_report(const Fallbacks *fallbacks, FILE *out);

// Installs a unit's speculative code.
void fallbacks_install(Fallbacks *fallbacks, UnitState *state, NativeEntry *speculative);
