// Tiering decides what to compile and when, and has it done.
//
// The interpreter keeps a profile of each function that is warm, and polls now and then. Once the program has
// run for a while a second thread loads LLVM, and from then on works by itself: it reads the profile,
// compiles whatever will save most time for its cost, and publishes the code. The program never waits for it.
//
// Most code is first compiled quickly, and again in the full tier if it stays hot. Code whose assumptions
// keep failing is compiled again without them, a bounded number of times.
#pragma once

#include "codegen/backend.h"
#include "codegen/opt/graph/graph.h"

typedef enum Policy {
    POLICY_NEVER,
    POLICY_WHEN_HOT,
    POLICY_AT_COUNT, // for tests: each unit is compiled, there and then, on its run number `switch_at`
    POLICY_ALWAYS,   // the whole program is compiled before it starts
} Policy;

typedef struct TieringOptions {
    Policy policy;
    uint64_t switch_at;
    Tier tier; // under POLICY_AT_COUNT
    bool perf_map;
    NativeEntry *interpret; // runs a function that has no code yet
    Resume *resume;
    bool is_shared; // the code is for the threads of a pool, which leave no core to spare
} TieringOptions;

// One compilation of a unit.
typedef struct Version {
    Tier tier;
    HotnessCounter hotness;
    _Atomic uint64_t exits;       // side exits that were failures
    atomic_bool has_failed_often; // one of its checks has failed repeatedly
} Version;

// How much a counter has grown lately, with old growth fading away. Another thread keeps the counter.
typedef struct Heat {
    double count;  // when it was last read
    double recent; // its growth, fading with time
} Heat;

// What the tiering knows of one unit. The interpreter reads only `code`.
typedef struct UnitState {
    NativeEntry *_Atomic code; // NULL until there is some
    Unit unit;
    Version *version;
    unsigned compilations;
    Heat runs, interpreted, counted, exits;
    size_t size; // in instructions that have run
} UnitState;

// The states of a function's loops, in the order of their LOOP instructions.
typedef struct Loops {
    UnitState *items;
    size_t count;
} Loops;

// A unit that has been compiled.
typedef struct Compilation {
    Unit unit;
    Tier tier;
    double seconds;
} Compilation;

// An assumption that has failed repeatedly.
typedef struct Recurrence {
    Position position;
    Assumption assumption;
    uint64_t count;
} Recurrence;

// What has been done so far. The caller frees both vectors.
typedef struct History {
    VECTOR(Compilation) compilations;
    VECTOR(Recurrence) recurrences;
    double load_seconds, seconds; // loading LLVM, and all compiling with that included
} History;

typedef struct Tiering Tiering;

Tiering *tiering_new(const IrProgram *ir, Runtime *rt, TieringOptions options);

// Waits for the compiler and frees the code. A program that is simply ending need not call this.
void tiering_free(Tiering *tiering);

// For a program that has plans, before any runs. Under POLICY_ALWAYS it compiles them.
void tiering_start_plans(Tiering *tiering);

// For such a program too: the work still to come, as a multiple of what has been profiled.
void tiering_forecast(Tiering *tiering, double multiple);

History tiering_history(Tiering *tiering);

// The rest is for the interpreter, and may be called from any thread that runs the program.

UnitState *tiering_function(Tiering *tiering, uint32_t function);

// The first says how many runs of a unit come before its function's profile starts. The second says how many
// more runs may pass before the next poll.
uint64_t tiering_warm_runs(const Tiering *tiering);
uint32_t tiering_poll_interval(const Tiering *tiering, uint64_t runs);

// Starts the function's profile, if it has not been started.
FunctionProfile *tiering_watch(Tiering *tiering, uint32_t function, Loops *loops);

// Tells the tiering that a unit with no code has run this often. It may have code afterwards.
void tiering_poll(Tiering *tiering, UnitState *state, uint64_t runs);

// Tells it that a side exit is being taken.
void tiering_note_exit(Tiering *tiering, SideExit *exit);
