#include "codegen/opt/analysis/induction.h"

#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/graph/interval.h"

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

double loop_trip_count(const Loop *loop) {
    return loop->header->frequency / (loop->preheader->frequency > 0 ? loop->preheader->frequency : 1);
}

bool loop_has_one_exit(const Loop *loop, bool even_cold) {
    FOR_EACH(block, loop->blocks)
        for (size_t edge = 0; block != loop->header && edge < block_successor_count(block); edge++)
            if (even_cold ? !loop_holds(loop, block->successors[edge]) : loop_is_left_by(loop, block, edge))
                return false;
    return true;
}

// Affine functions

// These bounds keep every sum within an int64_t.
#define TERM_RANGE ((Interval){-4 * EXACT_INTEGER_LIMIT, 4 * EXACT_INTEGER_LIMIT})
enum { LARGEST_FACTOR = 16, DEEPEST_SUM = 8 };

typedef struct AffineBuilder {
    const Loop *loop;
    const Node *variable;
    Affine affine;
} AffineBuilder;

static bool is_small_factor(int64_t factor) {
    return -LARGEST_FACTOR <= factor && factor <= LARGEST_FACTOR;
}

static bool add_scaled(AffineBuilder *b, Node *node, int64_t factor, int depth);

static bool add_operands(AffineBuilder *b, const Node *node, int64_t factor, int depth) {
    if (node_is(node, OP_add_integers) || node_is(node, OP_subtract_integers))
        return add_scaled(b, input(node, 0), factor, depth) &&
               add_scaled(b, input(node, 1), node_is(node, OP_add_integers) ? factor : -factor, depth);
    for (size_t side = 0; node_is(node, OP_multiply_integers) && side < 2; side++) {
        const Node *scale = input(node, side);
        if (scale->kind == NODE_CONSTANT && is_small_factor(scale->constant.integer))
            return add_scaled(b, input(node, !side), factor * scale->constant.integer, depth);
    }
    return false;
}

// An invariant is taken apart only to find a constant in it, as in `row + 1`.
static bool add_scaled(AffineBuilder *b, Node *node, int64_t factor, int depth) {
    Affine *affine = &b->affine;
    const Node *inner = node_unguarded(node);
    if (!is_small_factor(factor))
        return false;
    if (inner == b->variable)
        return is_small_factor(affine->stride += factor);
    bool is_invariant = loop_invariant(b->loop, node);
    bool has_constant = (node_is(inner, OP_add_integers) || node_is(inner, OP_subtract_integers)) &&
                        input(inner, 1)->kind == NODE_CONSTANT &&
                        interval_within(input(inner, 0)->range, TERM_RANGE);
    if (!is_invariant || has_constant)
        return depth > 0 && add_operands(b, inner, factor, depth - 1);
    if (!interval_within(node->range, TERM_RANGE))
        return false;
    if (node->kind == NODE_CONSTANT) {
        affine->offset += factor * node->constant.integer;
        return interval_within((Interval){affine->offset, affine->offset}, TERM_RANGE);
    }
    if (affine->term_count == MOST_TERMS)
        return false;
    affine->terms[affine->term_count].factor = factor;
    affine->terms[affine->term_count++].invariant = node;
    return true;
}

Affine affine_of(const Loop *loop, Induction induction, Node *integer) {
    AffineBuilder b = {loop, induction.phi};
    b.affine.is_valid = induction.phi && interval_within(input(induction.phi, 0)->range, TERM_RANGE) &&
                        interval_within(input(induction.test, induction.limit_side)->range, TERM_RANGE) &&
                        add_scaled(&b, integer, 1, DEEPEST_SUM);
    return b.affine;
}

static int64_t factor_of(const Affine *affine, Node *invariant) {
    int64_t factor = 0;
    for (uint32_t i = 0; i < affine->term_count; i++)
        if (node_unguarded(affine->terms[i].invariant) == node_unguarded(invariant))
            factor += affine->terms[i].factor;
    return factor;
}

static bool has_terms_of(const Affine *a, const Affine *b) {
    for (uint32_t i = 0; i < b->term_count; i++)
        if (factor_of(a, b->terms[i].invariant) != factor_of(b, b->terms[i].invariant))
            return false;
    return true;
}

bool affines_move_together(const Affine *a, const Affine *b) {
    return a->is_valid && b->is_valid && a->stride == b->stride && has_terms_of(a, b) && has_terms_of(b, a);
}
