// The optimiser: turns a unit of IR into a graph, and runs the passes of passes/passes.def over it.
//
// It knows what LLVM cannot: that an array stays dense, that a retain cancels a release, that an element was
// just looked up. It also assumes that the program goes on as its profile says.
#pragma once

#include "codegen/opt/analysis/program.h"
#include "codegen/opt/graph/graph.h"

typedef struct Optimiser {
    ProgramAnalysis program;
    uint64_t passes_off; // a bit for each pass
    bool verifies;       // after every pass
} Optimiser;

// Borrows both until optimiser_free.
Optimiser *optimiser_new(const IrProgram *ir, const FunctionProfile *profiles, bool is_ahead_of_time);
void optimiser_free(Optimiser *optimiser);

// Leaves out the named passes from now on. The names are separated by commas, and NULL names none.
void optimiser_turn_off(Optimiser *optimiser, const char *passes);

// Returns the optimised graph, which the caller ends with graph_free.
Graph *optimise(Optimiser *optimiser, Unit unit, Tier tier, bool speculates);
