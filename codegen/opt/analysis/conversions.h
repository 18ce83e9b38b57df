// Sees through conversions, to the narrower value that one was made from. A *box* is a VALUE or an OPTIONAL,
// which may hold a number.
#pragma once

#include "codegen/opt/graph/graph.h"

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
