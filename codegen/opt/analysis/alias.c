#include "codegen/opt/analysis/alias.h"

#include "codegen/opt/analysis/access.h"
#include "codegen/opt/analysis/program.h"

#define ARRAY_STATES STATE_BITS(ELEMENTS, SHAPE, LAYOUT, SUBARRAYS, KINDS)

static bool leads_into_array(const Node *node) {
    return node->storage == STORAGE_ARRAY || node->storage == STORAGE_WINDOW ||
           node->storage == STORAGE_CELL || node->storage == STORAGE_ADDRESS;
}

// The only input of an operation that is an array or a part of one; NULL if it has none, or several.
static Node *array_input(const Node *node) {
    Node *found = NULL;
    for (size_t i = 0; node->kind == NODE_OPERATE && i < node->input_count; i++) {
        if (!leads_into_array(input(node, i)))
            continue;
        if (found)
            return NULL;
        found = input(node, i);
    }
    return found;
}

Node *node_unaliased(Node *node) {
    while (node->kind == NODE_OPERATE && (operation_table[node->operation].effects & ALIASES))
        node = input(node, 0);
    return node;
}

// Whether the node is a global array that the program reaches by its name alone.
static bool is_private(const Graph *graph, const Node *array) {
    return array && array->kind == NODE_LOAD && !set_has(graph->program->renamed_globals, array->index);
}

// The array that the node is, or reaches into; NULL if that cannot be told. Only `globals` makes a phi of a
// private array, and then every input is that array.
static Node *array_behind(const Graph *graph, Node *node) {
    while (node) {
        node = node_unguarded(node);
        if (node->storage == STORAGE_ARRAY && node->kind == NODE_PHI) {
            Node *first = array_behind(graph, input(node, 0));
            return is_private(graph, first) ? first : node;
        }
        if (node->storage == STORAGE_ARRAY && !node_is(node, OP_retain_array) && !is_preallocation(node))
            return node;
        node = array_input(node);
    }
    return NULL;
}

// Whether the array is a global or a new one. Any other may be a special one, such as PROCINFO.
static bool is_known(const Node *array) {
    return array && (array->kind == NODE_LOAD || node_is(array, OP_new_array));
}

static bool may_be_same(const Graph *graph, const Node *a, const Node *b) {
    if (is_known(a) && is_known(b))
        return a == b || (a->kind == NODE_LOAD && b->kind == NODE_LOAD && a->index == b->index);
    return !a || !b || (!is_private(graph, a) && !is_private(graph, b));
}

// Whether the node's effects on arrays may be on this one.
static bool may_use(const Graph *graph, Node *node, const Node *array) {
    if (node->kind != NODE_OPERATE)
        return !is_private(graph, array) || node_reads_global(graph, node, array->index);
    return (node_effects(graph, node) & REENTERS) ||
           may_be_same(graph, array_behind(graph, array_input(node)), array);
}

bool arrays_may_alias(const Graph *graph, Node *a, Node *b) {
    return may_be_same(graph, array_behind(graph, a), array_behind(graph, b));
}

bool node_may_read_shape(const Graph *graph, Node *node, Node *part) {
    unsigned read = effects_read(node_effects(graph, node));
    const Node *array = array_behind(graph, part);
    return ((read & STATE_BITS(SHAPE, SUBARRAYS)) && may_use(graph, node, array)) ||
           (!is_known(array) && (read & STATE_BITS(WORLD)));
}

bool node_disturbs(const Graph *graph, Node *writer, Node *reader) {
    unsigned written = effects_written(node_effects(graph, writer));
    unsigned read = effects_read(node_effects(graph, reader));
    if (!written || !read)
        return false;
    if (written & read & ~ARRAY_STATES)
        return true;
    if (!(read & ARRAY_STATES))
        return false;
    const Node *array = array_behind(graph, array_input(reader));
    return (!is_known(array) && (written & STATE_BITS(SPECIALS, ERROR))) ||
           ((written & read) && may_use(graph, writer, array));
}

bool disturbs_only_if_same_array(const Graph *graph, Node *writer, Node *reader, Node *arrays[2]) {
    arrays[0] = array_behind(graph, array_input(writer));
    arrays[1] = array_behind(graph, array_input(reader));
    return arrays[0] && arrays[1] && arrays[0] != arrays[1] &&
           !(effects_written(node_effects(graph, writer)) & ~ARRAY_STATES);
}
