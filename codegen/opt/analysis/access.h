// The nodes that reach an array's elements.
#pragma once

#include "codegen/ir/element.h"
#include "codegen/opt/graph/graph.h"

// What the node does with an element.
static inline Element element_in(const Node *node) {
    return node->kind == NODE_OPERATE ? element_of(node->operation) : (Element){0};
}

// The first operation after `place`, in its block, on the cell that the access finds; or NULL.
static inline Node *cell_user(const Node *access, const Node *place) {
    Node *user = place->next;
    while (user && !(user->kind == NODE_OPERATE && user->input_count && input(user, 0) == access))
        user = user->next;
    return user;
}

static inline bool is_preallocation(const Node *node) {
    return node_is(node, OP_preallocate_zeroes) || node_is(node, OP_preallocate_unset);
}

// The array that an access uses, whether or not its elements have been created beforehand.
static inline Node *array_of(const Node *access) {
    Node *array = input(access, 0);
    return is_preallocation(array) ? input(array, 0) : array;
}
