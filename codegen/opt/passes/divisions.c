// Divisions: a divisor that a loop does not change is guarded not to be zero. `licm` then takes the test out
// of the loop, and the division is one instruction, which can be vectorised.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

void pass_divisions(Graph *graph) {
    FOR_EACH_NODE(node, graph->blocks) {
        const Loop *loop = node->block->loop;
        if (!node_is(node, OP_divide) || !loop || !loop_invariant(loop, input(node, 1)) ||
            !loop_always_runs(loop, node->block) || !can_assume(graph, node, ASSUME_DIVISOR))
            continue;
        Node *divisor =
            guard_value(graph, (Speculation){node, node, ASSUME_DIVISOR}, OP_number_is_true, input(node, 1));
        REPLACE(graph, node, OP_divide_nonzero, input(node, 0), divisor);
    }
}
