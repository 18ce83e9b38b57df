// Dead code elimination.
#pragma once

#include "codegen/opt/graph/graph.h"

// Removes the nodes whose results nothing needs, and that do nothing else.
void remove_dead_nodes(Graph *graph);

// A phi is idle if it has only one value to choose. The first returns whether this one was.
bool remove_idle_phi(Node *phi);
void remove_idle_phis(Graph *graph);
