// Speculation with no interpreter to fall back on, as in an executable.
//
// A numeric loop is compiled twice. The nest is its optimised form, built on guesses, and the general copy
// assumes nothing. Each turn of the general copy begins by running the nest, which normally finishes the
// whole loop. If one of its checks fails, the general copy takes up that turn where the nest left it.
#pragma once

#include "codegen/opt/graph.h"

// The optimised nest for a loop of the graph's function, which the graph then owns; or NULL if guesses
// would not pay. `within_nest` says that a loop around this one has a nest already.
Graph *nest_for(Graph *graph, Unit loop, bool within_nest);

// Whether the nest may scan many elements before it fails, and so must not be tried again on every turn.
bool nest_scans(const Graph *nest);
