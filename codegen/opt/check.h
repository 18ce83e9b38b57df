// How a pass makes an assumption: it adds a check, tied to a checkpoint from which the interpreter can go on.
#pragma once

#include "codegen/opt/graph.h"

// The checkpoint that a check just before `place` would use, or NULL if there can be no check there.
Node *checkpoint_before(const Graph *graph, const Node *place);

// Adds a copy of a checkpoint before `place`, for after an effect that the interpreter need not know of.
Node *checkpoint_repeat(Graph *graph, Node *place, const Node *checkpoint);

// The earliest place after a value is computed where it can be checked, or NULL.
Node *place_to_check(const Graph *graph, const Node *value);

// Whether the assumption has yet to fail repeatedly at the node's instruction.
static inline bool is_trusted(const Node *node, Assumption assumption) {
    return !(node->origin.distrusted >> assumption & 1);
}

// Whether a check of this assumption about `node` can go just before it.
static inline bool can_assume(const Graph *graph, const Node *node, Assumption assumption) {
    return is_trusted(node, assumption) && checkpoint_before(graph, node);
}

// What a check is about. It goes before `place`. If it keeps failing, the assumption is distrusted at the
// instruction that `subject` came from, which is said to take the *blame*.
typedef struct Guess {
    Node *place;
    const Node *subject;
    Assumption assumption;
} Guess;

// Adds a check that `condition` holds, and returns `value` as vouched for by it.
Node *check_that(Graph *graph, Guess guess, Node *condition, Node *value);

// Returns the integer, known to lie in the range. It is checked only if it could lie outside.
Node *check_range(Graph *graph, Guess guess, Node *integer, Interval range);
