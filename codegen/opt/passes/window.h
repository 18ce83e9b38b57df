// Reaching an element through its window (runtime/array/window.h) with plain loads and stores.
#pragma once

#include "codegen/ir/element.h"
#include "codegen/opt/graph/graph.h"

// An element's cell, and what is certain of its contents.
typedef struct Cell {
    Node *address;
    Node *contents; // already loaded, or NULL
    Seen holds;     // SEEN_NUMBER, that and SEEN_UNSET, or 0 for anything
} Cell;

// Replaces an access to an element by the same on its cell.
void use_cell(Graph *graph, Node *access, Cell cell);

// The access's last key, which is its subscript within that window.
Node *subscript_of(const Node *access);

// Whether the access is expected to find its element in a window, and can be guarded to.
bool is_dense_access(const Graph *graph, const Node *access);

// Replaces such an access by guards, loads and stores, and returns its cell.
Cell access_through_window(Graph *graph, Node *access);
