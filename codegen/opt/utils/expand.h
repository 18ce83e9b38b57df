// Computes before a counted loop what will hold on its first and last iterations. Each function adds its
// nodes to the end of the preheader.
#pragma once

#include "codegen/opt/analysis/induction.h"

typedef struct Iterations {
    Node *any;          // whether the body runs at all. If not, the others mean nothing
    Node *first, *last; // the induction variable's values
} Iterations;

// The loop's own test, with another value for its variable. This one goes before `place`.
Node *expand_test(Graph *graph, Node *place, Induction induction, Node *variable);

Iterations expand_iterations(Graph *graph, const Loop *loop, Induction induction);

// The function's value where the induction variable is `variable`.
Node *expand_affine(Graph *graph, const Loop *loop, const Affine *affine, Node *variable);
