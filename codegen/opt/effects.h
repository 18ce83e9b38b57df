// What a node may do, as the passes need to know it. All of it follows from the rows of operations.def.
//
// A call does all that its callee's operations do. Effects on arrays are told apart by array where that is
// certain: two different globals are two different arrays, and so is one that was made in this unit. A global
// that is never passed to a function is no parameter or subarray either, and only a callee that names it can
// use it.
#pragma once

#include "codegen/opt/graph.h"

// What a function does, itself or through those that it calls.
typedef struct Summary {
    Effects effects;
    uint64_t *reads, *writes; // sets of globals
} Summary;

// One for each function, in the arena.
Summary *summarise_functions(const IrProgram *ir, Arena *arena);

// The set of globals that may also be reached by some other name, in the arena.
const uint64_t *find_renamed_globals(const IrProgram *ir, Arena *arena);

Effects node_effects(const Graph *graph, const Node *node);
bool node_reads_global(const Graph *graph, const Node *node, uint32_t global);  // other than by a LOAD
bool node_writes_global(const Graph *graph, const Node *node, uint32_t global); // other than by a STORE

// Whether the global keeps the value that ENTRY_SETUP gave it: an array, or a literal string or regex.
bool global_is_fixed(const IrProgram *ir, uint32_t global);

// Whether the node gives up a reference to its input with that index.
bool node_consumes(const Node *node, size_t index);

bool node_may_fail(const Graph *graph, const Node *node);

// Whether the node changes nothing, so that running it twice is as good as running it once.
bool node_is_repeatable(const Graph *graph, const Node *node);

// Whether `writer` may change what `reader` would find.
bool node_disturbs(const Graph *graph, Node *writer, Node *reader);

// Whether the node may change the elements or the layout of the array that `part` is, or reaches into; and
// whether it may look into its cells, if only to see which are holes.
bool node_may_change_array(const Graph *graph, Node *node, Node *part);
bool node_may_read_elements(const Graph *graph, Node *node, Node *part);

// Whether two nodes may be, or reach into, the same array.
bool arrays_may_alias(const Graph *graph, Node *a, Node *b);
