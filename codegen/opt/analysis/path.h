// The subscript of an access, where it is known well enough to lead to a window: each part is an integer or
// constant text (runtime/array/paths.h). One form holds a[i], a[i, j] and the parts of a tuple alike.
#pragma once

#include "codegen/opt/graph/graph.h"
#include "runtime/array/grid.h"

typedef struct Path {
    size_t length;                       // in words
    Node *parts[LONGEST_PATTERN];        // INTEGERs: each a coordinate, or a constant word of text
    bool is_coordinate[LONGEST_PATTERN]; // which of the two
    size_t column;                       // the index of the last coordinate
    Node *start;                         // the first node that adds a part to the tuple, or else the access
} Path;

// Whether the node is an access with such a subscript, which is then stored. Between `start` and the access,
// all but the parts can be repeated.
bool path_of(const Graph *graph, Node *access, Path *path);

static inline bool is_path_part(const Node *node) {
    return node_is(node, OP_part_integer) || node_is(node, OP_part_word);
}

// The subscript within the row.
static inline Node *path_column(const Path *path) {
    return path->parts[path->column];
}

// Whether it is one integer or a pair, which for-in lists by value and not as they were inserted.
static inline bool path_is_sorted(const Path *path) {
    return path->length == 1 || (path->length == 2 && path->is_coordinate[0] && path->is_coordinate[1]);
}

bool paths_equal(const Path *a, const Path *b);

// The pattern of its grid, as constant TEXT.
Node *path_pattern(Graph *graph, const Path *path);
