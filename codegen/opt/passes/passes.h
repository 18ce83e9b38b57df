// The passes, and the properties of a graph in which passes.def states their contracts.
#pragma once

#include "codegen/opt/analysis/alias.h"

// Each holds of a graph that has just been built. The verifier checks all that are still said to hold.
typedef enum Property {
    FLOW = 1 << 0,              // the order of blocks, their dominators and their loops are up to date
    GLOBALS_IN_MEMORY = 1 << 1, // no snapshot lists a global
    COMPUTED_IN_PLACE = 1 << 2, // no node is rematerialised
    GUARDED_ADDRESSES = 1 << 3, // the offset of each address comes from the guard that checks its bounds
    EVERY_PROPERTY = (1 << 4) - 1,
} Property;

typedef unsigned Properties;

// The largest loop, in nodes, that the passes optimise as a whole. A larger one gains too little to risk a
// failed guard and another compilation.
enum { LARGEST_KERNEL = 300 };

#define PASS(name, needs, leaves) void pass_##name(Graph *graph);
#define STEP(name, tier)
#include "codegen/opt/passes/passes.def"
