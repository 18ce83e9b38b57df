// Sees through conversions, to the narrower value that one was made from. A *box* is a VALUE or an OPTIONAL,
// which may hold a number.
#pragma once

#include "codegen/opt/graph/graph.h"

static inline bool is_box(const Node *node) {
    return node->storage == STORAGE_VALUE || node->storage == STORAGE_OPTIONAL;
}

// The operation that puts a NUMBER in a box with the same storage as this one.
static inline Operation boxing_like(const Node *box) {
    return box->storage == STORAGE_VALUE ? OP_give_number : OP_number_as_optional;
}

// The box beneath any operations that only pass it on, as a VALUE or as an OPTIONAL.
Node *innermost_box(Node *value);

// If a VALUE or OPTIONAL is certainly a number in a box, the NUMBER; otherwise NULL.
Node *boxed_number(Graph *graph, Node *value);

// If a VALUE is certainly a number or unset, the OPTIONAL; otherwise NULL.
Node *boxed_optional(Graph *graph, Node *value);

// Whether the node compares two boxes, as numbers or as text by what they hold.
static inline bool compares_values(const Node *node) {
    return node_is(node, OP_less_values) || node_is(node, OP_at_most_values) ||
           node_is(node, OP_equal_values);
}

// If a NUMBER is certainly a converted INTEGER, that; otherwise NULL.
Node *converted_integer(Graph *graph, Node *number);
