// Ownership: a reference that is taken and then only given back is not taken at all.
//
// That is safe if the reference it was copied from outlives it. Most such pairs come from passing a string or
// an array to a function that has been inlined. The interpreter still expects to own the reference, so the
// retain stays in the graph, deferred, and a side exit carries it out.
#include "codegen/opt/flow.h"
#include "codegen/opt/optimiser.h"

enum { LONGEST_WAY = 400 }; // in nodes, from a retain to a release

typedef struct Pair {
    Graph *graph;
    Node *retain;
    Node *source;  // what it was copied from
    bool is_loose; // the source's reference may be given up under another name
} Pair;

static bool is_retain(const Node *node) {
    return node_is(node, OP_retain_string) || node_is(node, OP_retain_value) ||
           node_is(node, OP_retain_array);
}

static bool is_release(const Node *node) {
    return node_is(node, OP_release_string) || node_is(node, OP_release_value) ||
           node_is(node, OP_release_array);
}

// Looks through the operations that only change the form of a borrowed reference.
static Node *source_of(Node *node) {
    for (;;) {
        node = node_unchecked(node);
        bool only_recasts = node_is(node, OP_box_string) || node_is(node, OP_box_array) ||
                            node_is(node, OP_unbox_string) || node_is(node, OP_unbox_string_or_unset) ||
                            node_is(node, OP_unbox_array) || node->deferred;
        if (!only_recasts)
            return node;
        node = input(node, 0);
    }
}

static bool is_owned(const Node *node) {
    if (node->kind == NODE_OPERATE)
        return role_is_owned(operation_table[node->operation].result);
    return node->kind == NODE_CALL || node->kind == NODE_PARAMETER;
}

// A global's reference can be given up by a function, or under the name of another load or of a phi.
static bool may_drop_global(const Pair *pair, const Node *node, const Node *given) {
    if (given)
        return !is_owned(given);
    if (pair->source->kind == NODE_LOAD)
        return node_writes_global(pair->graph, node, pair->source->index);
    return node->kind == NODE_CALL || node->kind == NODE_NEST || (node_effects(pair->graph, node) & REENTERS);
}

static bool spares_source(Node *node, void *context) {
    const Pair *pair = context;
    const Node *source = pair->source;
    bool is_element = source->kind == NODE_OPERATE && !is_owned(source);
    unsigned homes = STATE_BITS(ELEMENTS, SPECIALS, ERROR) |
                     (effects_read(node_effects(pair->graph, source)) & ~STATE_BITS(SHAPE, LAYOUT, TUPLE));
    if (is_element && (effects_written(node_effects(pair->graph, node)) & homes))
        return false;
    for (size_t i = 0; i < node->input_count; i++) {
        const Node *given = node_unchecked(input(node, i));
        if (!node_consumes(node, i) || given == pair->retain || given->kind == NODE_CONSTANT)
            continue;
        if (given == source || (is_element ? given->storage != STORAGE_STRING
                                           : pair->is_loose && may_drop_global(pair, node, given)))
            return false;
    }
    return !(pair->is_loose || is_element) || !may_drop_global(pair, node, NULL);
}

static bool source_outlives(Graph *graph, Node *retain, Nodes releases, const bool *is_stored) {
    Node *source = source_of(input(retain, 0));
    if (source->kind == NODE_LOAD && global_is_fixed(graph->ir, source->index))
        return true;
    Pair pair = {graph, retain, source, !is_owned(source) || is_stored[source->id]};
    FOR_EACH(release, releases)
        if (!flow_all_between(graph, retain, release, LONGEST_WAY, spares_source, &pair))
            return false;
    return releases.count;
}

// A path from the retain may end in a side exit and never reach a release. The source must last there too.
static void note_use(Graph *graph, Node *user, size_t index, Nodes *ends, bool *escapes) {
    Node *value = node_unchecked(input(user, index));
    if (!is_retain(value))
        return;
    if (is_release(user) || user->kind == NODE_CHECKPOINT) {
        Nodes *list = &ends[value->id];
        if (list->count && list->items[list->count - 1]->block == user->block &&
            list->items[list->count - 1]->kind == NODE_CHECKPOINT)
            list->count--;
        LIST_PUSH(graph, *list, user->kind == NODE_CHECKPOINT ? user->block->last : user);
    } else {
        escapes[value->id] |= node_consumes(user, index);
    }
}

void pass_ownership(Graph *graph) {
    Nodes *ends = BY_NODE(graph, Nodes); // by retain: the places up to which it is needed
    bool *escapes = BY_NODE(graph, bool);
    bool *is_stored = BY_NODE(graph, bool);
    FOR_EACH_NODE(node, graph->blocks) {
        for (size_t i = 0; i < node->input_count; i++) {
            note_use(graph, node, i, ends, escapes);
            is_stored[node_unchecked(input(node, i))->id] |= node_consumes(node, i) && !is_release(node);
        }
    }
    FOR_EACH_NODE(node, graph->blocks)
        if (is_retain(node) && !escapes[node->id] && source_outlives(graph, node, ends[node->id], is_stored))
            node->deferred = true;

    FOR_EACH_NODE(node, graph->blocks) {
        if (is_release(node) && node_unchecked(input(node, 0))->deferred) {
            node_remove(node);
            continue;
        }
        for (size_t i = 0; node->kind != NODE_CHECKPOINT && i < node->input_count; i++)
            while (input(node, i)->deferred)
                node->inputs[i] = input(input(node, i), 0);
    }
}
