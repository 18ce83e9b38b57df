// The tiering is the table through which the interpreter finds compiled code. It has a state for each unit, a
// profile for each function that is warm, and a slot for each function, through which compiled code calls it.
//
// What is put there, and when, is up to a Policy: background.h for --jit=auto, and fallback.h for code that
// is compiled ahead of time. All the threads that run a program share its tiering.
#pragma once

#include "codegen/backend.h"
#include "codegen/opt/graph/graph.h"

#include <pthread.h>

// One compilation of a unit by the JIT.
typedef struct Version {
    NativeEntry *code;        // NULL if it is only called from within its batch
    struct Version *previous; // of the same unit, or NULL
    Tier tier;
    HotnessCounter hotness;
    _Atomic uint64_t exits;       // side exits that were failures
    atomic_bool has_failed_often; // one of its guards has failed repeatedly
} Version;

// How much a counter has grown lately, with old growth fading away. Another thread keeps the counter.
typedef struct Heat {
    double count;  // when it was last read
    double recent; // its growth, fading with time
} Heat;

// The two forms of a unit that was compiled ahead of time, and when to use which: see fallback.h.
typedef struct Backoff {
    NativeEntry *_Atomic speculative, *_Atomic fallback; // NULL until needed
    _Atomic uint32_t failures;
    _Atomic double timed_at;   // when the current batch of failures began
    _Atomic uint32_t retreats; // how often the speculative code has been withdrawn
    _Atomic uint32_t wait;     // the runs until it is next tried
} Backoff;

// What is known of one unit. The interpreter reads only `code`, and the rest is the policy's.
typedef struct UnitState {
    NativeEntry *_Atomic code; // NULL while there is none
    Unit unit;
    Version *version; // the latest, or NULL
    unsigned compilations;
    Heat runs, interpreted, counted, exits;
    size_t size; // in instructions that have run
    Backoff backoff;
} UnitState;

// The states of a function's loops, in the order of their LOOP instructions.
typedef struct Loops {
    UnitState *items;
    size_t count;
} Loops;

// Its functions may be called from any thread that runs the program.
typedef struct Policy {
    void *owner;
    bool wants_profile;
    uint64_t warm_runs;        // of a unit, before the policy hears of its function's loops
    uint32_t longest_interval; // in runs, between two polls

    // Hears that a unit with no code has run this often. Returns code for this one run, or NULL.
    // A policy without this function never compiles.
    NativeEntry *(*poll)(void *owner, UnitState *state, uint64_t runs);

    // Hears of a side exit that a failed assumption has caused.
    void (*note_failure)(void *owner, SideExit *exit);
} Policy;

// Each array has an entry for each function.
typedef struct Tiering {
    const IrProgram *ir;
    Policy policy;
    FunctionProfile *profiles;
    UnitState *functions;
    Loops *loops; // valid once the function's profile has sites
    NativeEntry *_Atomic *slots;
    pthread_mutex_t lock;    // for starting a profile
    _Atomic double forecast; // for plans: the work still to come, as a multiple of what has been profiled
} Tiering;

// Borrows the program, and `slots`, which it fills in. The policy starts as one that never compiles.
void tiering_start(Tiering *tiering, const IrProgram *ir, NativeEntry *_Atomic *slots);
void tiering_free(Tiering *tiering);

// Starts the function's profile and makes the states of its loops, unless that has been done.
void tiering_watch(Tiering *tiering, uint32_t function);

// A loop's function must be watched.
UnitState *tiering_state(const Tiering *tiering, Unit unit);

// From now on the unit runs this code, or with NULL the interpreter.
void tiering_install(Tiering *tiering, UnitState *state, NativeEntry *code);
