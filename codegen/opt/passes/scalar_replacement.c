// Carry: an element that a loop adds to on every iteration, as in `c[i, j] += a[i, k] * b[k, j]`, is kept in
// a register, so that no iteration waits for the last one's store to come back from memory.
//
// The store stays, so a side exit has nothing to put right and other names for the element see its value.
// Needs `licm`, to have found the cell before the loop.
#include "codegen/opt/passes/carry.h"

#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

Node *sole_store(Graph *graph, const Loop *loop, Node *load) {
    Node *store = NULL;
    FOR_EACH_NODE(node, loop->blocks) {
        if (!node_disturbs(graph, node, load))
            continue;
        if (store || !node_is(node, OP_store_over_number) || !boxed_number(graph, input(node, 1)))
            return NULL;
        store = node;
    }
    return store && loop_always_runs(loop, store->block) ? store : NULL;
}

void carry_stored_number(Graph *graph, const Loop *loop, Node *load, const Node *store, Node *first) {
    Node *phi = phi_new(graph, loop->header, STORAGE_OPTIONAL);
    phi->origin = load->origin;
    phi->inputs[0] = OPERATE(graph, loop->preheader->last, OP_unbox_optional, first);
    phi->inputs[1] =
        OPERATE(graph, loop->latch->last, OP_number_as_optional, boxed_number(graph, input(store, 1)));
    node_replace(load, OPERATE(graph, load, OP_box_optional, phi));
}

// Of two nodes that run on every iteration.
static bool comes_first(const Node *a, const Node *b) {
    if (a->block != b->block)
        return block_dominates(a->block, b->block);
    while (a && a != b)
        a = a->next;
    return a;
}

static void carry_element(Graph *graph, const Loop *loop, Node *load) {
    Node *cell = input(load, 0);
    Node *end = loop->preheader->last;
    if (!loop_invariant(loop, cell) || !loop_always_runs(loop, load->block) ||
        !is_trusted(load, ASSUME_INVARIANT) || !snapshot_before(graph, end))
        return;
    Node *store = sole_store(graph, loop, load);
    if (!store || input(store, 0) != cell || !comes_first(load, store))
        return;
    Node *first = OPERATE(graph, end, OP_load_cell, cell);
    first = guard_that(graph, (Speculation){end, load, ASSUME_INVARIANT},
                       OPERATE(graph, end, OP_is_numeric, first), first);
    carry_stored_number(graph, loop, load, store, first);
}

void pass_scalar_replacement(Graph *graph) {
    FOR_EACH(loop, graph->loops) {
        if (!loop->innermost)
            continue;
        FOR_EACH_NODE(node, loop->blocks)
            if (node_is(node, OP_load_cell))
                carry_element(graph, loop, node);
    }
}
