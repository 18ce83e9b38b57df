// Alias analysis: whether one node can change what another reads.
//
// Effects on arrays are told apart by array where that is certain: two different globals are two different
// arrays, and so is one that was made in this unit. A global that is never passed to a function is no
// parameter or subarray either, and only a callee that names it can use it.
#pragma once

#include "codegen/opt/analysis/effects.h"

// Whether `writer` may change what `reader` would find.
bool node_disturbs(const Graph *graph, Node *writer, Node *reader);

// Whether the node could tell which elements the array has, or which are subarrays.
bool node_may_read_shape(const Graph *graph, Node *node, Node *array);

// Whether two nodes may be, or reach into, the same array.
bool arrays_may_alias(const Graph *graph, Node *a, Node *b);

// Whether `writer` can disturb `reader` only if two arrays are the same one. If so they are stored.
bool disturbs_only_if_same_array(const Graph *graph, Node *writer, Node *reader, Node *arrays[2]);

// The value beneath any operations that only give it another name.
Node *node_unaliased(Node *node);
