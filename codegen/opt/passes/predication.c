// Loop predication: a guard on the range of an integer that moves with the induction variable is made once,
// before the loop, for the first iteration and the last. That removes the bounds checks of `a[i + 1]` and of
// `substr(s, i, 1)` alike.
//
// Only a guard that every iteration reaches is moved, and only out of a loop that runs to its limit. So the
// moved guard fails only if some iteration would have failed.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/expand.h"
#include "codegen/opt/utils/guard.h"

static const double LEAST_TRIPS = 4; // a shorter loop tests less often as it stands

// Whether the condition says that its first operand lies between fixed bounds.
static bool is_range_test(const Loop *loop, const Node *condition) {
    bool is_test = node_is(condition, OP_below) || node_is(condition, OP_within);
    for (size_t i = 1; is_test && i < condition->input_count; i++)
        is_test = loop_invariant(loop, input(condition, i));
    return is_test;
}

static Node *test_at(Graph *graph, const Loop *loop, const Node *condition, const Affine *tested,
                     Node *variable) {
    Node *value = expand_affine(graph, loop, tested, variable);
    Node *test = operate_before(graph, loop->preheader->last, condition->operation, condition->inputs);
    test->inputs[0] = value;
    return test;
}

static void predicate(Graph *graph, const Loop *loop, Induction induction, Node *guard) {
    Node *condition = input(guard, GUARD_CONDITION);
    Affine tested =
        is_range_test(loop, condition) ? affine_of(loop, induction, input(condition, 0)) : (Affine){0};
    if (!tested.is_valid || !tested.stride)
        return;
    Node *end = loop->preheader->last;
    Iterations iterations = expand_iterations(graph, loop, induction);
    Node *first = test_at(graph, loop, condition, &tested, iterations.first);
    Node *last = test_at(graph, loop, condition, &tested, iterations.last);
    Node *holds = OPERATE(graph, end, OP_implies, iterations.any, OPERATE(graph, end, OP_both, first, last));
    guard_that(graph, (Speculation){end, guard, guard->assumption}, holds, holds);
    node_replace(guard, input(guard, GUARD_VALUE));
}

void pass_predication(Graph *graph) {
    FOR_EACH(loop, graph->loops) {
        Induction induction = induction_of(loop);
        if (!induction.phi || !loop->innermost || !loop_has_one_exit(loop, false) ||
            loop_trip_count(loop) < LEAST_TRIPS || !snapshot_before(graph, loop->preheader->last))
            continue;
        FOR_EACH_NODE(node, loop->blocks)
            if (node->kind == NODE_GUARD && node->block != loop->header &&
                loop_always_runs(loop, node->block))
                predicate(graph, loop, induction, node);
    }
}
