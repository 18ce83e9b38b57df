// Optimises a whole program ahead of time: for --compile, --emit-llvm and --jit=always.
#pragma once

#include "codegen/backend.h"
#include "codegen/opt/optimiser.h"

// What the code is for. codegen/engine/fallback.h says what a fallback is.
typedef enum Purpose {
    PURPOSE_READING, // each function once, and every call direct
    PURPOSE_JIT,     // a function with guards is called through its slot, so that a fallback can replace it
    PURPOSE_EXECUTABLE, // as for the JIT, plus the fallbacks and the loops that are entered after a side exit
} Purpose;

// A batch of every function that can be reached from the roots, which come first in it. The roots are the
// program's entries and its plans' tasks; the JIT takes only those that it would not interpret. The caller
// ends the batch with batch_free.
Batch optimise_program(Optimiser *optimiser, Purpose purpose);

// Frees the graphs and the list of bodies.
void batch_free(Batch *batch);

// Prints each of the program's own functions and sections, for --dump=opt.
void batch_dump(const Batch *batch, FILE *out);

// Says of each inner loop what kind of code it became, and what kept it from being better, for --explain.
void batch_explain_loops(const Batch *batch, const Sources *sources, FILE *out);
