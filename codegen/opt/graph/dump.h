// A graph as text, for --dump=opt.
#pragma once

#include "codegen/opt/graph/graph.h"

void graph_dump(const Graph *graph, FILE *out);
void graph_dump_node(const Graph *graph, const Node *node, FILE *out);
