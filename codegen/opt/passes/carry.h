// Hands a number from the store that one iteration of a loop makes to the load that the next iteration makes.
#pragma once

#include "codegen/opt/graph/graph.h"

// The store of a number that every iteration makes, if nothing else in the loop can change what `load` finds.
// Otherwise NULL.
Node *sole_store(Graph *graph, const Loop *loop, Node *load);

// Replaces the load by what the last iteration stored. `first` is for the first iteration, and is a number or
// unset.
void carry_stored_number(Graph *graph, const Loop *loop, Node *load, const Node *store, Node *first);
