// Ownership: a reference that is taken and then only given back is not taken at all.
//
// That is safe if the reference it was copied from outlives it. Most such pairs come from passing a string or
// an array to a function that has been inlined. The interpreter still expects to own the reference, so the
// retain stays in the graph, rematerialised, and a side exit carries it out.
//
// Likewise a substring is not made if it is only looked at, nor a local's first value if it is never used.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"

enum { LONGEST_PATH = 400 }; // in nodes, from a retain to a release

// A retain that may be dropped along with its releases.
typedef struct Pair {
    Node *retain;
    Node *source;            // what it was copied from
    bool is_loose;           // the source's reference may be given up under another name
    const bool *is_assigned; // by global: the unit itself assigns it
} Pair;

typedef struct ReferenceUses {
    Nodes ends;    // the places up to which it is needed
    bool is_given; // to something other than a release
    bool is_read;  // by something that needs the value itself
} ReferenceUses;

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
        node = node_unguarded(node);
        bool only_recasts = node_is(node, OP_box_string) || node_is(node, OP_box_array) ||
                            node_is(node, OP_unbox_string) || node_is(node, OP_unbox_string_or_unset) ||
                            node_is(node, OP_unbox_array) || node->rematerialised;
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

// Whether the node may release the source by way of a global. It may consume `given`, another load or a phi
// with the same value; or, if `given` is NULL, call a function that assigns the global.
static bool may_drop_global(const Graph *graph, const Pair *pair, const Node *node, const Node *given) {
    if (given)
        return !is_owned(given) &&
               (pair->source->kind != NODE_LOAD || pair->is_assigned[pair->source->index]);
    if (pair->source->kind == NODE_LOAD)
        return node_writes_global(graph, node, pair->source->index);
    return node_may_run_program(graph, node);
}

static bool spares_source(const Graph *graph, Node *node, void *context) {
    const Pair *pair = context;
    const Node *source = pair->source;
    bool is_element = source->kind == NODE_OPERATE && !is_owned(source);
    unsigned homes = STATE_BITS(ELEMENTS, SPECIALS, ERROR) |
                     (effects_read(node_effects(graph, source)) & ~STATE_BITS(SHAPE, LAYOUT, TUPLE));
    if (is_element && (effects_written(node_effects(graph, node)) & homes))
        return false;
    for (size_t i = 0; i < node->input_count; i++) {
        const Node *given = node_unguarded(input(node, i));
        if (!node_consumes(node, i) || given == pair->retain || given->kind == NODE_CONSTANT)
            continue;
        if (given == source || (is_element ? given->storage != STORAGE_STRING
                                           : pair->is_loose && may_drop_global(graph, pair, node, given)))
            return false;
    }
    return !(pair->is_loose || is_element) || !may_drop_global(graph, pair, node, NULL);
}

static bool source_outlives(Graph *graph, Node *retain, const ReferenceUses *uses, const bool *is_assigned) {
    Nodes releases = uses[retain->id].ends;
    Node *source = source_of(input(retain, 0));
    if (source->kind == NODE_LOAD && global_is_fixed(graph->ir, source->index))
        return true;
    Pair pair = {retain, source, !is_owned(source) || uses[source->id].is_given, is_assigned};
    FOR_EACH(release, releases)
        if (!flow_all_between(graph, retain, release, LONGEST_PATH, spares_source, &pair))
            return false;
    return releases.count;
}

// Records a place up to which the borrowed reference is needed. A release is one. So is a snapshot, since a
// side exit through it retains the source there. Of several snapshots in a block, only the last matters.
static void note_end(Graph *graph, Node *user, Nodes *ends) {
    if (ends->count && ends->items[ends->count - 1]->block == user->block &&
        ends->items[ends->count - 1]->kind == NODE_SNAPSHOT)
        ends->count--;
    LIST_PUSH(graph, *ends, user);
}

// Whether the string is a copy of a part of another, so that a view of that part can stand for it.
static bool is_substring(const Node *node) {
    return node_is(node, OP_part_to_string) && node_is(input(node, 1), OP_string_substring) &&
           input(input(node, 1), 0) == input(node, 0);
}

static bool is_blank(const Node *node) {
    return node_is(node, OP_empty_string) || node_is(node, OP_new_array);
}

// Follows a text back through the operations that cut it, to the string or other node that it came from.
static Node *viewed(Node *text) {
    while (text->storage == STORAGE_TEXT && text->kind == NODE_OPERATE && text->input_count)
        text = input(text, 0);
    return text;
}

static ReferenceUses *find_uses(Graph *graph) {
    ReferenceUses *uses = BY_NODE(graph, ReferenceUses);
    FOR_EACH_NODE(user, graph->blocks) {
        for (size_t i = 0; i < user->input_count; i++) {
            Node *value = node_unguarded(input(user, i));
            // The interpreter would expect such a text to last as long as the string that it came from.
            if (value->storage == STORAGE_TEXT && user->kind != NODE_OPERATE)
                uses[viewed(value)->id].is_read = true;
            ReferenceUses *use = &uses[value->id];
            if (is_release(user) || user->kind == NODE_SNAPSHOT) {
                if (is_retain(value) || is_substring(value))
                    note_end(graph, user, &use->ends);
            } else if (node_consumes(user, i)) {
                use->is_given = true;
            } else if (!is_substring(value) ||
                       !(node_is(user, OP_view) || (is_retain(user) && user->rematerialised))) {
                use->is_read = true;
            }
        }
    }
    return uses;
}

// Removes the releases of what has been rematerialised, and gives its other uses what stands for it.
static void use_sources(Graph *graph) {
    FOR_EACH_NODE(node, graph->blocks) {
        Node *first = node->input_count ? input(node, 0) : NULL;
        if (is_release(node) && node_unguarded(first)->rematerialised) {
            node_remove(node);
        } else if (node->kind == NODE_OPERATE && first && first->rematerialised && is_substring(first)) {
            // A rematerialised retain becomes a second copy, since a rematerialised node is computed afresh
            // for each use.
            node_replace(node, node->rematerialised ? first : input(first, 1));
        } else {
            for (size_t i = 0; node->kind != NODE_SNAPSHOT && i < node->input_count; i++)
                while (input(node, i)->rematerialised)
                    node->inputs[i] = input(input(node, i), 0);
        }
    }
}

// A loop that keeps a global out of memory may have no store left, but its snapshots list the global.
static bool *find_assigned_globals(Graph *graph) {
    bool *is_assigned = ARENA_ARRAY(&graph->arena, bool, graph->ir->globals.count);
    FOR_EACH_NODE(node, graph->blocks) {
        if (node->kind == NODE_STORE)
            is_assigned[node->index] = true;
        for (uint32_t i = 0; node->kind == NODE_SNAPSHOT && i < node->places.global_count; i++)
            is_assigned[node->places.globals[i]] = true;
    }
    return is_assigned;
}

void pass_ownership(Graph *graph) {
    const bool *is_assigned = find_assigned_globals(graph);
    const ReferenceUses *uses = find_uses(graph);
    FOR_EACH_NODE(node, graph->blocks)
        if (is_retain(node) && !uses[node->id].is_given)
            node->rematerialised = source_outlives(graph, node, uses, is_assigned);
    use_sources(graph);

    uses = find_uses(graph);
    FOR_EACH_NODE(node, graph->blocks)
        if ((is_blank(node) || is_substring(node)) && !uses[node->id].is_given && !uses[node->id].is_read)
            node->rematerialised = is_blank(node) || source_outlives(graph, node, uses, is_assigned);
    use_sources(graph);
}
