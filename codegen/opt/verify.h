// Checks that a graph is well formed. In tests it runs after every pass.
#pragma once

#include "codegen/opt/passes/passes.h"

// Checks the graph's structure, types, definition before use, that no borrowed text outlives its owner, and
// that it has the properties. Reports the first fault on stderr, as having arisen in the named pass, and
// returns false.
bool graph_verify(Graph *graph, const char *pass, Properties properties);
