// Tiering decides what to compile and when, and has it done.
//
// The interpreter counts the runs of each unit, a function or a loop, and polls now and then. Polls fall
// where the time goes, so the one that finds the compiler idle chooses its next job: the outermost busy unit
// that the program is inside just then. The compiler works on a second thread while the interpreter goes on.
#pragma once

#include "codegen/backend.h"

typedef struct Unit {
    int32_t countdown; // runs until the next poll
    bool attempted;    // it has been given to the compiler
    uint64_t runs;     // counting those in the countdown
    NativeEntry *code;
    Part part;
    size_t size; // in instructions, with all that it calls; 0 until it is needed
} Unit;

typedef struct Units {
    Unit *items;
    size_t count;
} Units;

// A function that the interpreter is running.
typedef struct Activation {
    Unit *whole;
    Units loops; // each after those inside it
    uint32_t instruction;
    const struct Activation *caller;
} Activation;

typedef enum Policy {
    POLICY_NEVER,
    POLICY_WHEN_HOT,
    POLICY_AT_COUNT, // for tests: each unit is compiled, there and then, on its run number `switch_at`
    POLICY_ALWAYS,   // the same on the first run, which takes in the whole program
} Policy;

typedef struct TieringOptions {
    Policy policy;
    uint64_t switch_at;
    bool perf_map;
} TieringOptions;

// A unit that has been compiled.
typedef struct Compilation {
    Part part;
    double seconds;
} Compilation;

typedef struct Compilations {
    const Compilation *items;
    size_t count;
    double load_seconds; // for loading LLVM
} Compilations;

typedef struct Tiering Tiering;

Tiering *tiering_new(const IrProgram *ir, Runtime *rt, TieringOptions options);

// Waits for the compiler and frees the code. A program that is simply ending need not call this.
void tiering_free(Tiering *tiering);

// Called when the countdown of a unit without code runs out. Restarts it, and may set any unit's code.
void tiering_poll(Tiering *tiering, Unit *unit, const Activation *activation);

Compilations tiering_history(const Tiering *tiering);

static inline double compilations_seconds(Compilations history) {
    double seconds = history.load_seconds;
    for (size_t i = 0; i < history.count; i++)
        seconds += history.items[i].seconds;
    return seconds;
}
