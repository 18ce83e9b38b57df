// Chooses what the JIT compiles next. It estimates, from the recent past, how much time each unit's
// code would save and how long compiling it would take, and picks the best ratio. A unit's *heat* is
// how much it has run lately.
#pragma once

#include "codegen/engine/tiering.h"

enum { MOST_UNITS_IN_JOB = 32 };

// Units that are to be compiled together.
typedef struct Job {
    UnitState *states[MOST_UNITS_IN_JOB];
    size_t count; // 0 if nothing is worth compiling now
    Tier tier;
} Job;

// The units that there are to choose from. Each array has an entry for each function.
typedef struct Field {
    const IrProgram *ir;
    FunctionProfile *profiles;
    UnitState *functions;
    Loops *loops; // valid once the function has a profile
    Heat clock;   // the time over which the recent heats were gathered
} Field;

// What else the choice depends on. Times are in seconds.
typedef struct Circumstances {
    double elapsed; // since the program started
    double spent;   // on compiling, so far
    bool has_spare_core;
    bool is_shared;  // several threads run the code
    double forecast; // then, the work still to come, as a multiple of what has been profiled
} Circumstances;

// Brings each unit's heat up to date, and chooses.
Job choose_job(Field *field, Circumstances now);

// Whether the program has run long enough to be worth loading LLVM for.
bool is_worth_loading(Circumstances now);

// Whether code for the unit may still rest on assumptions.
bool may_speculate(const UnitState *state);

// For a program that is compiled before it starts. Returns the tier for each function, which the caller
// frees; or NULL if the program is small enough to have the full tier throughout.
Tier *choose_efforts(const IrProgram *ir);

// Forgets the heat of a unit that has just been compiled, and of the loops in it.
void cool_down(const Field *field, UnitState *state);
