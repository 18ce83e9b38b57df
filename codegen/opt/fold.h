// The parts of the pass `fold` that other passes use. A *box* is a VALUE or an OPTIONAL,
// which may hold a number.
#pragma once

#include "codegen/opt/graph.h"

// If a VALUE or OPTIONAL is certainly a number in a box, the NUMBER; otherwise NULL.
Node *boxed_number(Graph *graph, Node *value);

// If a NUMBER is certainly a converted INTEGER, that; otherwise NULL.
Node *converted_integer(Graph *graph, Node *number);

// Removes the nodes whose results nothing needs, and that do nothing else.
void remove_dead_nodes(Graph *graph);
