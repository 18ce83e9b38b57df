// Dependence analysis: which cells the iterations of a counted loop use, and whether one needs what another
// has done.
#pragma once

#include "codegen/opt/analysis/induction.h"

// The cells that a `load_value` or a `store_number` reaches: `items[index]`.
typedef struct AffineAccess {
    const Node *items;
    Affine index; // not valid unless the access is affine
} AffineAccess;

AffineAccess affine_access(const Loop *loop, Induction induction, const Node *node);

// Whether two walk the same cells. If so, `distance` is how many iterations the second comes after the first
// to each cell, or 0 if it does not move.
bool accesses_meet(const AffineAccess *first, const AffineAccess *second, Induction induction,
                   int64_t *distance);

// The first node that uses what the last iteration computed, other than the induction variable; or NULL.
const Node *find_recurrence(const Loop *loop, Induction induction);
