// Optimises a whole program at once, with no profile: for --compile, --emit-llvm and --jit=always.
#pragma once

#include "codegen/backend.h"
#include "codegen/opt/optimiser.h"

// A batch of the entries from `first` to `last`, which come first in it, and every function that they can
// reach. The caller ends it with batch_free.
Batch optimise_program(Optimiser *optimiser, Entry first, Entry last);

// The same, but from the tasks of the program's plans alone. optimise_program has those after its entries.
Batch optimise_plans(Optimiser *optimiser);

// Frees the graphs and the list of bodies.
void batch_free(Batch *batch);

// Prints each of the program's own functions and sections, for --dump=opt.
void batch_dump(const Batch *batch, FILE *out);

// Says of each inner loop what kind of code it became, and what kept it from being better, for --explain.
void batch_explain_loops(const Batch *batch, const Sources *sources, FILE *out);
