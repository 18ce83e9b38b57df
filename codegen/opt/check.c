#include "codegen/opt/check.h"

#include "codegen/opt/effects.h"
#include "codegen/opt/interval.h"

#include <assert.h>

Node *checkpoint_before(const Graph *graph, const Node *place) {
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
        if (node->kind == NODE_CHECKPOINT)
            return node->places.frame ? node : NULL;
        if (!node_is_repeatable(graph, node))
            return NULL;
    }
}

Node *checkpoint_repeat(Graph *graph, Node *place, const Node *checkpoint) {
    Node *again = node_new(graph, NODE_CHECKPOINT, STORAGE_VOID, checkpoint->input_count, checkpoint->inputs);
    again->places = checkpoint->places;
    again->origin = checkpoint->origin;
    node_insert_before(place, again);
    return again;
}

// Whether the node might want the checked value, and so cannot come before the check. A conversion does not,
// since its users look through it.
static bool may_want_check(const Graph *graph, const Node *node) {
    if (node->kind != NODE_OPERATE)
        return false;
    return node->input_count != 1 || node_effects(graph, node) != NATIVE || node->storage == STORAGE_BOOL ||
           node->storage == input(node, 0)->storage;
}

Node *place_to_check(const Graph *graph, const Node *value) {
    Node *place = value->next;
    if (value->kind != NODE_PHI && value->kind != NODE_PARAMETER && checkpoint_before(graph, place))
        return place;
    for (; place && place->kind != NODE_CHECKPOINT; place = place->next)
        if (may_want_check(graph, place))
            return NULL;
    return place && checkpoint_before(graph, place->next) ? place->next : NULL;
}

Node *check_that(Graph *graph, Guess guess, Node *condition, Node *value) {
    Node *inputs[] = {[CHECK_CONDITION] = condition,
                      [CHECK_CHECKPOINT] = checkpoint_before(graph, guess.place),
                      [CHECK_VALUE] = value};
    assert(inputs[CHECK_CHECKPOINT]);
    Node *check = node_new(graph, NODE_CHECK, value->storage, COUNT_OF(inputs), inputs);
    check->assumption = guess.assumption;
    check->origin = guess.subject->origin;
    check->range = value->range;
    check->name = value->name;
    check->seen = value->seen;
    node_insert_before(guess.place, check);
    return check;
}

Node *check_range(Graph *graph, Guess guess, Node *integer, Interval range) {
    if (interval_within(integer->range, range))
        return integer;
    Node *within = OPERATE(graph, guess.place, OP_within, integer, graph_integer(graph, range.low),
                           graph_integer(graph, range.high));
    Node *check = check_that(graph, guess, within, integer);
    check->range = range;
    interval_refine(check);
    return check;
}
