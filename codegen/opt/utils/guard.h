// How a pass makes an assumption: it adds a guard, tied to a snapshot from which the interpreter can go on.
// The assumptions are listed in codegen/ir/profile.h, and each new kind needs a row there.
#pragma once

#include "codegen/opt/graph/graph.h"

// The snapshot that a guard just before `place` would use, or NULL if there can be no guard there.
Node *snapshot_before(const Graph *graph, const Node *place);

// Adds a copy of a snapshot before `place`, for after an effect that the interpreter need not know of.
void snapshot_repeat(Graph *graph, Node *place, const Node *snapshot);

// The earliest place after a value is computed where it can be guarded, or NULL.
Node *place_to_guard(const Graph *graph, const Node *value);

// Whether the assumption has yet to fail repeatedly at the node's instruction.
static inline bool is_trusted(const Node *node, Assumption assumption) {
    return !(node->origin.distrusted >> assumption & 1);
}

// Whether a guard of this assumption about `node` can go just before it.
static inline bool can_assume(const Graph *graph, const Node *node, Assumption assumption) {
    return is_trusted(node, assumption) && snapshot_before(graph, node);
}

// What a guard is about. It goes before `place`. If it keeps failing, the assumption is distrusted at the
// instruction that `subject` came from, which is said to take the *blame*.
typedef struct Speculation {
    Node *place;
    const Node *subject;
    Assumption assumption;
} Speculation;

// Adds a guard that `condition` holds, and returns `value` as vouched for by it.
Node *guard_that(Graph *graph, Speculation speculation, Node *condition, Node *value);

// The same, where the condition is an operation on the value alone, such as `is_number`.
Node *guard_value(Graph *graph, Speculation speculation, Operation test, Node *value);

// Returns the integer, known to lie in the range. It is guarded only if it could lie outside.
Node *guard_range(Graph *graph, Speculation speculation, Node *integer, Interval range);
