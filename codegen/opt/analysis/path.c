#include "codegen/opt/analysis/path.h"

#include "codegen/opt/analysis/access.h"
#include "codegen/opt/analysis/effects.h"

static void add_part(Path *path, Node *part, bool is_coordinate) {
    path->column = is_coordinate ? path->length : path->column;
    path->is_coordinate[path->length] = is_coordinate;
    path->parts[path->length++] = part;
}

// Walks back from the access to the first of the `parts` nodes that build its tuple. Returns NULL if some
// other node on the way cannot be repeated, or the block starts first.
static Node *first_part(const Graph *graph, Node *access, int64_t parts) {
    Node *node = access;
    while (parts && (node = node->previous)) {
        if (is_path_part(node))
            parts--;
        else if (!node_is_repeatable(graph, node))
            return NULL;
    }
    return node;
}

bool path_of(const Graph *graph, Node *access, Path *path) {
    Element element = element_in(access);
    path->length = path->column = 0;
    path->start = access;
    if (element_has_integer_keys(element)) {
        for (size_t i = 0; i < element.key_count; i++)
            add_part(path, input(access, 1 + i), true);
        return true;
    }
    int64_t parts = element.form == OP_cell_tuple ? input(access, 1)->constant.integer : 0;
    path->start = parts && parts <= LONGEST_PATTERN ? first_part(graph, access, parts) : NULL;
    for (Node *node = path->start; node && node != access; node = node->next)
        if (is_path_part(node))
            add_part(path, input(node, 0), node_is(node, OP_part_integer));
    return path->start && path->is_coordinate[path->column];
}

bool paths_equal(const Path *a, const Path *b) {
    bool are_equal = a->length == b->length;
    for (size_t i = 0; are_equal && i < a->length; i++)
        are_equal = a->parts[i] == b->parts[i] && a->is_coordinate[i] == b->is_coordinate[i];
    return are_equal;
}

Node *path_pattern(Graph *graph, const Path *path) {
    TupleBuilder builder = tuple_builder_in(ARENA_NEW(&graph->arena, TupleSpace));
    for (size_t i = 0; i < path->length; i++)
        tuple_add_word(&builder, path->is_coordinate[i] ? tuple_word_of_integer(0)
                                                        : (uint64_t)path->parts[i]->constant.integer);
    return graph_constant(graph, STORAGE_TEXT, (Slot){.text = tuple_take(&builder)});
}
