// Dead code elimination.
#pragma once

#include "codegen/opt/graph/graph.h"

// Removes the nodes whose results nothing needs, and that do nothing else.
void remove_dead_nodes(Graph *graph);
