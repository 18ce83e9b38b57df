// Arithmetic on the ranges of integers. A node's range starts from what inference found for its variable.
#pragma once

#include "codegen/opt/graph/graph.h"

#define EVERY_INTEGER ((Interval){INT64_MIN, INT64_MAX})
#define SAFE_INTEGERS ((Interval){-SAFE_LIMIT, SAFE_LIMIT - 1})
#define EXACT_INTEGERS ((Interval){-EXACT_INTEGER_LIMIT, EXACT_INTEGER_LIMIT}) // each is a double

static inline bool interval_within(Interval inner, Interval outer) {
    return outer.low <= inner.low && inner.high <= outer.high;
}

static inline Interval interval_meet(Interval a, Interval b) {
    return (Interval){a.low > b.low ? a.low : b.low, a.high < b.high ? a.high : b.high};
}

static inline Interval interval_join(Interval a, Interval b) {
    return (Interval){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

// These saturate at the ends of int64_t.
Interval interval_sum(Interval a, Interval b);
Interval interval_product(Interval a, Interval b);

// Whether a product of such integers can neither overflow nor be -0 as a double.
bool interval_product_is_plain(Interval a, Interval b);

// Whether the operation, on such integers, always has a result that a double holds exactly.
bool interval_is_exact(Operation operation, Interval a, Interval b);

// The exact form of integer arithmetic that rounds as a double would. Any other operation is unchanged.
Operation without_rounding(Operation operation);

// Narrows the node's range to what follows from those of its inputs.
void interval_refine(Node *node);
