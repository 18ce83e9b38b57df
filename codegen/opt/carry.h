// Hands a number from the store that one turn of a loop makes to the load that the next turn makes.
#pragma once

#include "codegen/opt/graph.h"

// The store of a number that every turn makes, if nothing else in the loop can change what `load` finds.
// Otherwise NULL.
Node *sole_store(Graph *graph, const Loop *loop, Node *load);

// Replaces the load by what the last turn stored. `first` is for the first turn, and is a number or unset.
void carry_stored_number(Graph *graph, const Loop *loop, Node *load, const Node *store, Node *first);
