// What a node may do, as the passes need to know it. All of it follows from the rows of operations.def.
//
// A call does all that its callee's operations do.
#pragma once

#include "codegen/opt/graph/graph.h"

Effects node_effects(const Graph *graph, const Node *node);
bool node_reads_global(const Graph *graph, const Node *node, uint32_t global);  // other than by a LOAD
bool node_writes_global(const Graph *graph, const Node *node, uint32_t global); // other than by a STORE

// Whether the global keeps the value that ENTRY_SETUP gave it: an array, or a literal string or regex.
bool global_is_fixed(const IrProgram *ir, uint32_t global);

// Whether the node gives up a reference to its input with that index.
bool node_consumes(const Node *node, size_t index);

// Whether the node is a call, or an operation that may call one of the program's functions.
bool node_may_run_program(const Graph *graph, const Node *node);

bool node_may_fail(const Graph *graph, const Node *node);

// Whether the node changes nothing, so that running it twice is as good as running it once.
bool node_is_repeatable(const Graph *graph, const Node *node);
