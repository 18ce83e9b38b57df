#include "codegen/opt/analysis/dependence.h"

#include "codegen/opt/analysis/flow.h"

AffineAccess affine_access(const Loop *loop, Induction induction, const Node *node) {
    const Node *address = input(node, 0);
    if (loop_invariant(loop, address))
        return (AffineAccess){address, {.is_valid = true}};
    if (!node_is(address, OP_address_at) || !loop_invariant(loop, input(address, 0)))
        return (AffineAccess){0};
    return (AffineAccess){input(address, 0), affine_of(loop, induction, input(address, 1))};
}

bool accesses_meet(const AffineAccess *first, const AffineAccess *second, Induction induction,
                   int64_t *distance) {
    if (first->items != second->items || !affines_move_together(&first->index, &second->index))
        return false;
    int64_t apart = first->index.offset - second->index.offset;
    int64_t step = first->index.stride * induction.step;
    *distance = step ? apart / step : 0;
    return apart == *distance * step;
}

static bool is_conversion(const Node *node) {
    return node->kind == NODE_OPERATE && node->input_count == 1 && node->storage != input(node, 0)->storage;
}

// A phi that only snapshots and the code after the loop need carries nothing from one iteration to the next.
const Node *find_recurrence(const Loop *loop, Induction induction) {
    FOR_EACH_NODE(node, loop->blocks) {
        for (size_t i = 0; node->kind != NODE_SNAPSHOT && !is_conversion(node) && i < node->input_count;
             i++) {
            Node *value = input(node, i);
            while (is_conversion(value))
                value = input(value, 0);
            if (value->kind == NODE_PHI && value->block == loop->header && value != induction.phi)
                return node;
        }
    }
    return NULL;
}
