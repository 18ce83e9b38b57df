// Value numbering: a hash table of nodes, in which a pass looks for an earlier node that does the same work
// as a later one.
#pragma once

#include "codegen/opt/graph/graph.h"

typedef struct Candidates {
    Graph *graph;
    Nodes *buckets;
    size_t count;
} Candidates;

typedef bool Likeness(Graph *graph, Node *earlier, Node *node);

Candidates candidates_new(Graph *graph);

// Returns a like node that dominates this one. If there is none, it adds this one and returns NULL.
// Nodes must be offered in the graph's order.
Node *candidates_find(Candidates *candidates, Node *node, size_t hash, Likeness *is_like);

// Both look at the first `count` inputs.
size_t hash_inputs(size_t seed, const Node *node, size_t count);
bool have_same_inputs(const Node *a, const Node *b, size_t count);
