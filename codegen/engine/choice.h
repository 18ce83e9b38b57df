// Chooses what the JIT compiles next. It estimates, from the recent past, how much time each unit's
// code would save and how long compiling it would take, and picks the best ratio. A unit's *heat* is
// how much it has run lately.
#pragma once

#include "codegen/engine/compiler.h"

// What else the choice depends on. Times are in seconds.
typedef struct Circumstances {
    double elapsed; // since the program started
    double spent;   // on compiling, so far
    bool has_spare_core;
    bool is_shared;  // several threads run the code
    double forecast; // then, the work still to come, as a multiple of what has been profiled
    Heat clock;      // the time over which the recent heats were gathered; choose_job keeps it
} Circumstances;

// Brings each unit's heat up to date, and chooses. The job is empty if nothing is worth compiling now.
Job choose_job(const Tiering *tiering, Circumstances *now);

// Whether the program has run long enough to be worth loading LLVM for.
bool is_worth_loading(const Circumstances *now);

// Whether code for the unit may still rest on assumptions.
bool may_speculate(const UnitState *state);

// Forgets the heat of a unit that has just been compiled, and of the loops in it.
void cool_down(const Tiering *tiering, UnitState *state);
