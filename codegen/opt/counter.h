// A counted loop: one whose header compares an integer with a fixed limit, and which steps it by a constant.
#pragma once

#include "codegen/opt/graph.h"

typedef struct Counter {
    Node *phi;         // NULL if the loop is not counted
    Node *test;        // less_integers or at_most_integers; the loop goes on while it holds
    size_t limit_side; // which of the test's inputs is the limit
    int64_t step;
} Counter;

Counter counter_of(const Loop *loop);
