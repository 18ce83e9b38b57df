// Vectorise: marks the inner loops that LLVM is to run several iterations at a time, and gives each other one
// a remark that says why not.
//
// LLVM makes sure for itself that the iterations are independent, if need be as the loop starts. This pass
// only spares it the loops that it cannot help, which it is slow to find out.
#include "codegen/opt/analysis/dependence.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"

static const double LEAST_TRIPS = 12;
enum { LARGEST_UNROLLED = 24 }; // in nodes

static Remark remark_on(const Node *node, const char *reason) {
    return (Remark){reason, node->origin.position};
}

static bool is_memory_access(const Node *node) {
    return node_is(node, OP_load_value) || node_is(node, OP_store_number);
}

// Whether the node needs no call and no exit. In a vector loop `optional_to_number` becomes a select.
static bool is_machine_instruction(const Graph *graph, const Node *node) {
    if (node->kind != NODE_OPERATE)
        return node->kind != NODE_GUARD && node->kind != NODE_CALL;
    return node->rematerialised || (node_effects(graph, node) & NATIVE) ||
           node_is(node, OP_optional_to_number);
}

static Remark judge_access(const Loop *loop, Induction induction, const Node *node) {
    AffineAccess access = affine_access(loop, induction, node);
    if (!access.items)
        return remark_on(node, "the loop moves from row to row");
    if (!access.index.is_valid || access.index.stride < -1 || access.index.stride > 1)
        return remark_on(node, "a subscript does not move in step with the counter");
    if (!loop_always_runs(loop, node->block))
        return remark_on(node, "an element is used on some turns only");
    if (node_is(node, OP_load_value))
        return (Remark){0};
    if (!access.index.stride)
        return remark_on(node, "every turn uses the same element");
    FOR_EACH_NODE(other, loop->blocks) {
        AffineAccess later =
            is_memory_access(other) ? affine_access(loop, induction, other) : (AffineAccess){0};
        int64_t distance = 0;
        if (accesses_meet(&access, &later, induction, &distance) && distance > 0)
            return remark_on(other, "one turn uses an element that another assigns");
    }
    return (Remark){0};
}

static Remark judge_accesses(const Loop *loop, Induction induction) {
    Remark remark = remark_on(loop->header->last, "it does not walk along an array");
    FOR_EACH_NODE(node, loop->blocks) {
        if (!is_memory_access(node))
            continue;
        remark = judge_access(loop, induction, node);
        if (remark.reason)
            break;
    }
    return remark;
}

static Remark judge_guard(const Node *guard) {
    bool is_on_element = node_is(input(guard, GUARD_VALUE), OP_load_value);
    return remark_on(guard, is_on_element ? "the array may hold more than numbers"
                                          : "a value has to be checked on each turn");
}

// The reasons are tried from the most basic, which no change to the others would help.
static Remark judge(const Graph *graph, const Loop *loop) {
    Induction induction = induction_of(loop);
    if (!induction.phi || (induction.step != 1 && induction.step != -1))
        return remark_on(loop->header->last, "it does not count in ones to a fixed limit");
    if (!loop_has_one_exit(loop, true))
        return remark_on(loop->header->last, "it has another way out");
    if (loop_size(loop) > LARGEST_KERNEL)
        return remark_on(loop->header->last, "its body is too long");
    const Node *recurrence = find_recurrence(loop, induction);
    if (recurrence)
        return remark_on(recurrence, "each turn needs the result of the last, and their order must be kept");
    Remark remark = judge_accesses(loop, induction);
    if (remark.reason)
        return remark;
    if (loop_trip_count(loop) < LEAST_TRIPS)
        return remark_on(loop->header->last, "it makes too few turns");
    FOR_EACH_NODE(node, loop->blocks)
        if (!is_machine_instruction(graph, node))
            return node->kind == NODE_GUARD ? judge_guard(node)
                                            : remark_on(node, "an operation has no vector form");
    return (Remark){0};
}

// A sum along an array must keep its order, but is then so short that counting the iterations is much of it.
static bool is_worth_unrolling(const Graph *graph, const Loop *loop) {
    bool loads = false;
    FOR_EACH_NODE(node, loop->blocks) {
        if (!is_machine_instruction(graph, node))
            return false;
        loads |= node_is(node, OP_load_value);
    }
    return loads && loop->blocks.count <= 2 && loop_size(loop) <= LARGEST_UNROLLED;
}

void pass_vectorise(Graph *graph) {
    FOR_EACH(loop, graph->loops) {
        if (!loop->innermost || loop->header->remark.reason)
            continue;
        Block *header = loop->header;
        header->remark = judge(graph, loop);
        header->vectorise = !header->remark.reason;
        header->unroll = !header->vectorise && is_worth_unrolling(graph, loop);
        FOR_EACH_NODE(node, loop->blocks)
            if (header->vectorise && node_is(node, OP_optional_to_number))
                node->operation = OP_zero_if_unset;
    }
}
