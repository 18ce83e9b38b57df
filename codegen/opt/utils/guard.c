#include "codegen/opt/utils/guard.h"

#include "codegen/opt/analysis/effects.h"
#include "codegen/opt/graph/interval.h"

#include <assert.h>

Node *snapshot_before(const Graph *graph, const Node *place) {
    if (!graph->speculates)
        return NULL;
    const Block *block = place->block;
    for (Node *node = place->previous;; node = node->previous) {
        if (!node && block->predecessors.count != 1)
            return NULL;
        if (!node) {
            block = block->predecessors.items[0];
            node = block->last;
        }
        if (node->kind == NODE_SNAPSHOT)
            return node->places.frame ? node : NULL;
        if (!node_is_repeatable(graph, node))
            return NULL;
    }
}

void snapshot_repeat(Graph *graph, Node *place, const Node *snapshot) {
    Node *again =
        node_new_before(graph, place, NODE_SNAPSHOT, STORAGE_VOID, snapshot->input_count, snapshot->inputs);
    again->places = snapshot->places;
    again->origin = snapshot->origin;
}

// Whether the node might want the guarded value, and so cannot come before the guard. A conversion does not,
// since its users look through it.
static bool may_want_guard(const Graph *graph, const Node *node) {
    if (node->kind != NODE_OPERATE)
        return false;
    return node->input_count != 1 || node_effects(graph, node) != NATIVE || node->storage == STORAGE_BOOL ||
           node->storage == input(node, 0)->storage;
}

Node *place_to_guard(const Graph *graph, const Node *value) {
    Node *place = value->next;
    if (value->kind != NODE_PHI && value->kind != NODE_PARAMETER && snapshot_before(graph, place))
        return place;
    for (; place && place->kind != NODE_SNAPSHOT; place = place->next)
        if (may_want_guard(graph, place))
            return NULL;
    return place && snapshot_before(graph, place->next) ? place->next : NULL;
}

Node *guard_that(Graph *graph, Speculation speculation, Node *condition, Node *value) {
    Node *inputs[] = {[GUARD_CONDITION] = condition,
                      [GUARD_SNAPSHOT] = snapshot_before(graph, speculation.place),
                      [GUARD_VALUE] = value};
    assert(inputs[GUARD_SNAPSHOT]);
    Node *guard =
        node_new_before(graph, speculation.place, NODE_GUARD, value->storage, COUNT_OF(inputs), inputs);
    graph->has_guards = true;
    guard->assumption = speculation.assumption;
    guard->origin = speculation.subject->origin;
    guard->range = value->range;
    guard->name = value->name;
    guard->seen = value->seen;
    return guard;
}

Node *guard_value(Graph *graph, Speculation speculation, Operation test, Node *value) {
    return guard_that(graph, speculation, OPERATE(graph, speculation.place, test, value), value);
}

Node *guard_range(Graph *graph, Speculation speculation, Node *integer, Interval range) {
    if (interval_within(integer->range, range))
        return integer;
    Node *within = OPERATE(graph, speculation.place, OP_within, integer, graph_integer(graph, range.low),
                           graph_integer(graph, range.high));
    Node *guard = guard_that(graph, speculation, within, integer);
    guard->range = range;
    interval_refine(guard);
    return guard;
}
