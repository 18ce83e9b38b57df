// Scalar replacement: a number that every iteration stores and the next one loads is kept in a register, so
// that no iteration waits for it to come back from memory. That serves `c[i, j] += a[i, k] * b[k, j]`, and
// `a[i] = f(a[i - 1])`.
//
// The store stays, so a side exit has nothing to put right and other names for the element see its value.
#include "codegen/opt/analysis/dependence.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/expand.h"
#include "codegen/opt/utils/guard.h"

// The store of a number that every iteration makes, if nothing else in the loop can change what `load` finds.
static Node *sole_store(Graph *graph, const Loop *loop, Node *load) {
    Node *store = NULL;
    FOR_EACH_NODE(node, loop->blocks) {
        if (!node_disturbs(graph, node, load))
            continue;
        if (store || !node_is(node, OP_store_number))
            return NULL;
        store = node;
    }
    return store && loop_always_runs(loop, store->block) ? store : NULL;
}

// Of two nodes that run on every iteration.
static bool comes_first(const Node *a, const Node *b) {
    if (a->block != b->block)
        return block_dominates(a->block, b->block);
    while (a && a != b)
        a = a->next;
    return a;
}

// Loads before the loop what the first iteration would, if each later one loads what the last stored.
// Otherwise returns NULL. A load that still has its guard may not be safe so early.
static Node *load_first(Graph *graph, const Loop *loop, Node *load, const Node *store) {
    Node *end = loop->preheader->last;
    Node *address = input(load, 0);
    if (loop_invariant(loop, address))
        return input(store, 0) == address && comes_first(load, store)
                   ? OPERATE(graph, end, OP_load_value, address)
                   : NULL;

    Induction induction = induction_of(loop);
    AffineAccess read = affine_access(loop, induction, load);
    AffineAccess written = affine_access(loop, induction, store);
    int64_t distance = 0;
    if (!accesses_meet(&written, &read, induction, &distance) || distance != 1 ||
        input(address, 1)->kind == NODE_GUARD)
        return NULL;
    Iterations iterations = expand_iterations(graph, loop, induction);
    Node *offset = expand_affine(graph, loop, &read.index, iterations.first);
    return OPERATE(graph, end, OP_load_value_if,
                   OPERATE(graph, end, OP_address_at, input(address, 0), offset), iterations.any);
}

static void replace_load(Graph *graph, const Loop *loop, Node *load) {
    Node *end = loop->preheader->last;
    if (!loop_always_runs(loop, load->block) || !is_trusted(load, ASSUME_INVARIANT) ||
        !snapshot_before(graph, end))
        return;
    Node *store = sole_store(graph, loop, load);
    Node *first = store ? load_first(graph, loop, load, store) : NULL;
    if (!first)
        return;
    first = guard_value(graph, (Speculation){end, load, ASSUME_INVARIANT}, OP_is_numeric, first);
    Node *phi = phi_new(graph, loop->header, STORAGE_OPTIONAL, load);
    phi->inputs[0] = OPERATE(graph, end, OP_unbox_optional, first);
    phi->inputs[1] = OPERATE(graph, loop->latch->last, OP_number_as_optional, input(store, 1));
    REPLACE(graph, load, OP_box_optional, phi);
}

void pass_scalar_replacement(Graph *graph) {
    FOR_EACH(loop, graph->loops) {
        if (!loop->innermost || loop_size(loop) > LARGEST_KERNEL)
            continue;
        FOR_EACH_NODE(node, loop->blocks)
            if (node_is(node, OP_load_value))
                replace_load(graph, loop, node);
    }
}
