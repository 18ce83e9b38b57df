// Counters: a counted loop checks its start and its limit once, and so bounds its counter.
//
// `fold` can then drop the checks on every subscript that is near the counter. This pass needs `hoist` to
// have made the limit invariant.
#include "codegen/opt/counter.h"

#include "codegen/opt/check.h"
#include "codegen/opt/flow.h"
#include "codegen/opt/interval.h"
#include "codegen/opt/optimiser.h"

// No loop will ever count this far, and it leaves room to add a good deal before a number stops being tame.
#define COUNTER_RANGE ((Interval){-((int64_t)1 << 44), (int64_t)1 << 44})
enum { LONGEST_STEP = 1 << 30 };

static int64_t step_of(Node *phi) {
    Node *next = node_unchecked(input(phi, 1));
    bool adds = node_is(next, OP_add_integers);
    if ((!adds && !node_is(next, OP_subtract_integers)) || node_unchecked(input(next, 0)) != phi ||
        input(next, 1)->kind != NODE_CONSTANT)
        return 0;
    int64_t step = input(next, 1)->constant.integer;
    if (step < -LONGEST_STEP || step > LONGEST_STEP)
        return 0;
    return adds ? step : -step;
}

Counter counter_of(const Loop *loop) {
    const Block *header = loop->header;
    if (header->last->kind != NODE_BRANCH || loop_holds(loop, header->successors[1]))
        return (Counter){0};
    Node *test = input(header->last, 0);
    if (!node_is(test, OP_less_integers) && !node_is(test, OP_at_most_integers))
        return (Counter){0};
    for (size_t side = 0; side < 2; side++) {
        Node *phi = node_unchecked(input(test, !side));
        if (phi->kind != NODE_PHI || phi->block != header || !loop_invariant(loop, input(test, side)))
            continue;
        int64_t step = step_of(phi);
        if (side == 1 ? step > 0 : step < 0)
            return (Counter){phi, test, side, step};
    }
    return (Counter){0};
}

static bool may_be_in_range(const Node *integer) {
    Interval common = interval_meet(integer->range, COUNTER_RANGE);
    return common.low <= common.high;
}

static void bound_counter(Graph *graph, const Loop *loop) {
    Counter counter = counter_of(loop);
    Guess guess = {loop->preheader->last, loop->header->last, ASSUME_WHOLE};
    if (!counter.phi || !is_trusted(guess.subject, ASSUME_WHOLE) || !checkpoint_before(graph, guess.place))
        return;
    Node **start = &counter.phi->inputs[0];
    Node **limit = &counter.test->inputs[counter.limit_side];
    if (!may_be_in_range(input(counter.phi, 0)) || !may_be_in_range(*limit))
        return;
    *start = check_range(graph, guess, *start, COUNTER_RANGE);
    *limit = check_range(graph, guess, *limit, COUNTER_RANGE);

    Interval reach =
        interval_join((*start)->range, interval_sum((*limit)->range, (Interval){counter.step, counter.step}));
    if (counter.step > 0)
        reach.low = (*start)->range.low;
    else
        reach.high = (*start)->range.high;
    counter.phi->range = interval_meet(counter.phi->range, reach);
}

// Outer loops go first, since an inner one often starts from an outer one's counter.
void pass_counters(Graph *graph) {
    for (uint32_t i = graph->loops.count; i-- > 0;)
        bound_counter(graph, graph->loops.items[i]);
}
