// Builds a graph from the linear IR. This is plain translation: every block is built, and nothing is assumed.
#pragma once

#include "codegen/opt/graph/graph.h"

// Builds the graph's own unit.
void build_unit(Graph *graph);

// Replaces a call by a copy of the callee's body. The new blocks are added at the end of the graph's list.
void build_in_place_of(Graph *graph, Node *call);
