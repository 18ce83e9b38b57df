// The optimiser: turns a unit of IR into a graph, and runs the passes of passes.def over it.
//
// It knows what LLVM cannot: that an array stays dense, that a retain cancels a release, that an element was
// just looked up. Given a profile it also assumes that the program goes on as it began. Without one it
// guesses from the types.
#pragma once

#include "codegen/ir/liveness.h"
#include "codegen/opt/effects.h"

// What is known of the whole program. It is used by one thread at a time.
typedef struct Optimiser {
    const IrProgram *ir;
    const FunctionProfile *profiles; // one for each function, or NULL
    const Summary *summaries;
    const uint64_t *renamed_globals;
    const Live **liveness; // by function; each is found when it is first needed
    uint64_t passes_off;   // a bit for each row of passes.def
    bool verifies;         // after every pass
    Arena arena;
} Optimiser;

// Borrows both until optimiser_free.
Optimiser *optimiser_new(const IrProgram *ir, const FunctionProfile *profiles);
void optimiser_free(Optimiser *optimiser);

// Leaves out the named passes from now on. The names are separated by commas, and NULL names none.
void optimiser_turn_off(Optimiser *optimiser, const char *passes);

// Returns the optimised graph, which the caller ends with graph_free.
Graph *optimise(Optimiser *optimiser, Unit unit, Effort effort, bool speculates);

// Prints a graph.
void graph_dump(const Graph *graph, FILE *out);
void graph_dump_node(const Graph *graph, const Node *node, FILE *out);

// Checks the graph's structure, types, definition before use, and that no borrowed text outlives its owner.
// Reports the first fault on stderr, as having arisen in the named pass, and returns false.
bool graph_verify(Graph *graph, const char *pass);

// For the passes.
const Live *optimiser_liveness(Optimiser *optimiser, uint32_t function);
const FunctionProfile *optimiser_profile(const Optimiser *optimiser, uint32_t function); // or NULL

#define PASS(name, effort) void pass_##name(Graph *graph);
#include "codegen/opt/passes.def"
