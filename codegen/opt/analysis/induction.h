// A counted loop: one whose header compares an integer with a fixed limit, and which steps it by a constant.
#pragma once

#include "codegen/opt/graph/graph.h"

typedef struct Induction {
    Node *phi;         // NULL if the loop is not counted
    Node *test;        // less_integers or at_most_integers; the loop goes on while it holds
    size_t limit_side; // which of the test's inputs is the limit
    int64_t step;
} Induction;

Induction induction_of(const Loop *loop);
