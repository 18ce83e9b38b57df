// Induction variables, and the integers that are affine functions of one.
//
// A counted loop is one whose header compares an integer, its induction variable, with a fixed limit, and
// which steps it by a constant.
#pragma once

#include "codegen/opt/graph/graph.h"

typedef struct Induction {
    Node *phi;         // NULL if the loop is not counted
    Node *test;        // less_integers or at_most_integers; the loop goes on while it holds
    size_t limit_side; // which of the test's inputs is the limit
    int64_t step;
} Induction;

Induction induction_of(const Loop *loop);

// How many iterations one run of the loop makes, on average.
double loop_trip_count(const Loop *loop);

// Whether the loop can end only by its header's test. A side exit counts as another end if `even_cold`.
bool loop_has_one_exit(const Loop *loop, bool even_cold);

enum { MOST_TERMS = 6 };

// `stride * variable + offset + factor * invariant + ...`. Its value fits an int64_t in any order of
// addition.
typedef struct Affine {
    bool is_valid;
    int64_t stride, offset;
    struct {
        int64_t factor;
        Node *invariant;
    } terms[MOST_TERMS];
    uint32_t term_count;
} Affine;

// The integer as an affine function of the loop's induction variable, if it is one.
Affine affine_of(const Loop *loop, Induction induction, Node *integer);

// Whether two differ by their offsets alone.
bool affines_move_together(const Affine *a, const Affine *b);
