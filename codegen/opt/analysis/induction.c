#include "codegen/opt/analysis/induction.h"

#include "codegen/opt/analysis/flow.h"

enum { LONGEST_STEP = 1 << 30 };

static int64_t step_of(Node *phi) {
    Node *next = node_unguarded(input(phi, 1));
    bool adds = node_is(next, OP_add_integers);
    if ((!adds && !node_is(next, OP_subtract_integers)) || node_unguarded(input(next, 0)) != phi ||
        input(next, 1)->kind != NODE_CONSTANT)
        return 0;
    int64_t step = input(next, 1)->constant.integer;
    if (step < -LONGEST_STEP || step > LONGEST_STEP)
        return 0;
    return adds ? step : -step;
}

Induction induction_of(const Loop *loop) {
    const Block *header = loop->header;
    if (header->last->kind != NODE_BRANCH || loop_holds(loop, header->successors[1]))
        return (Induction){0};
    Node *test = input(header->last, 0);
    if (!node_is(test, OP_less_integers) && !node_is(test, OP_at_most_integers))
        return (Induction){0};
    for (size_t side = 0; side < 2; side++) {
        Node *phi = node_unguarded(input(test, !side));
        if (phi->kind != NODE_PHI || phi->block != header || !loop_invariant(loop, input(test, side)))
            continue;
        int64_t step = step_of(phi);
        if (side == 1 ? step > 0 : step < 0)
            return (Induction){phi, test, side, step};
    }
    return (Induction){0};
}
