// Induction variables: a counted loop guards its start and its limit once, and so bounds the variable.
//
// `fold` can then drop the guards on every subscript that is near it. This pass needs `licm` to
// have made the limit invariant.
#include "codegen/opt/analysis/induction.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/graph/interval.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

// No loop will ever count this far, and it leaves room to add a good deal before a number stops being safe.
#define INDUCTION_RANGE ((Interval){-((int64_t)1 << 44), (int64_t)1 << 44})

static bool may_be_in_range(const Node *integer) {
    Interval common = interval_meet(integer->range, INDUCTION_RANGE);
    return common.low <= common.high;
}

static void bound_variable(Graph *graph, const Loop *loop) {
    Induction induction = induction_of(loop);
    Speculation speculation = {loop->preheader->last, loop->header->last, ASSUME_WHOLE};
    if (!induction.phi || !is_trusted(speculation.subject, ASSUME_WHOLE) ||
        !snapshot_before(graph, speculation.place))
        return;
    Node **start = &induction.phi->inputs[0];
    Node **limit = &induction.test->inputs[induction.limit_side];
    if (!may_be_in_range(input(induction.phi, 0)) || !may_be_in_range(*limit))
        return;
    *start = guard_range(graph, speculation, *start, INDUCTION_RANGE);
    *limit = guard_range(graph, speculation, *limit, INDUCTION_RANGE);

    Interval reach = interval_join((*start)->range,
                                   interval_sum((*limit)->range, (Interval){induction.step, induction.step}));
    if (induction.step > 0)
        reach.low = (*start)->range.low;
    else
        reach.high = (*start)->range.high;
    induction.phi->range = interval_meet(induction.phi->range, reach);
}

// Outer loops go first, since an inner one often starts from an outer one's variable.
void pass_induction(Graph *graph) {
    for (uint32_t i = graph->loops.count; i-- > 0;)
        bound_variable(graph, graph->loops.items[i]);
}
