#include "codegen/opt/graph/interval.h"

static int64_t saturated(__int128 wide) {
    if (wide < INT64_MIN)
        return INT64_MIN;
    return wide > INT64_MAX ? INT64_MAX : (int64_t)wide;
}

static Interval point(__int128 wide) {
    return (Interval){saturated(wide), saturated(wide)};
}

Interval interval_sum(Interval a, Interval b) {
    return (Interval){saturated((__int128)a.low + b.low), saturated((__int128)a.high + b.high)};
}

static Interval interval_difference(Interval a, Interval b) {
    return (Interval){saturated((__int128)a.low - b.high), saturated((__int128)a.high - b.low)};
}

Interval interval_product(Interval a, Interval b) {
    return interval_join(interval_join(point((__int128)a.low * b.low), point((__int128)a.low * b.high)),
                         interval_join(point((__int128)a.high * b.low), point((__int128)a.high * b.high)));
}

static bool may_make_negative_zero(Interval zero, Interval negative) {
    return zero.low <= 0 && zero.high >= 0 && negative.low < 0;
}

bool interval_product_is_plain(Interval a, Interval b) {
    Interval product = interval_product(a, b);
    return product.low > INT64_MIN && product.high < INT64_MAX && !may_make_negative_zero(a, b) &&
           !may_make_negative_zero(b, a);
}

// From 0 to the least number with all its bits set that is not below either.
static Interval bits_covering(Interval a, Interval b) {
    return (Interval){0, (int64_t)(UINT64_MAX >> __builtin_clzl((uint64_t)(a.high | b.high | 1)))};
}

static Interval of_and(Interval a, Interval b) {
    Interval result = EVERY_INTEGER;
    if (a.low >= 0)
        result = (Interval){0, a.high};
    return b.low >= 0 ? interval_meet(result, (Interval){0, b.high}) : result;
}

static Interval of_binary(Operation operation, Interval a, Interval b) {
    bool are_natural = a.low >= 0 && b.low >= 0;
    if (operation == OP_add_integers)
        return interval_sum(a, b);
    if (operation == OP_subtract_integers)
        return interval_difference(a, b);
    if (operation == OP_multiply_integers)
        return interval_product(a, b);
    if (operation == OP_and_integers)
        return of_and(a, b);
    if (operation == OP_shift_right_integers)
        return interval_join(a, (Interval){0, 0});
    if (!are_natural)
        return EVERY_INTEGER;
    if (operation == OP_or_integers || operation == OP_xor_integers)
        return bits_covering(a, b);
    if (operation == OP_quotient)
        return (Interval){0, b.low ? a.high / b.low : a.high};
    if (operation == OP_remainder || operation == OP_modulo_integers)
        return (Interval){0, b.high ? b.high - 1 : 0};
    return EVERY_INTEGER;
}

bool interval_is_exact(Operation operation, Interval a, Interval b) {
    return interval_within(of_binary(operation, a, b), EXACT_INTEGERS);
}

Operation without_rounding(Operation operation) {
    if (operation == OP_add_rounding || operation == OP_count_up)
        return OP_add_integers;
    if (operation == OP_subtract_rounding || operation == OP_count_down)
        return OP_subtract_integers;
    return operation == OP_multiply_rounding ? OP_multiply_integers : operation;
}

static Interval of_operation(const Node *node) {
    static const Interval COUNTS = {0, (int64_t)1 << 47}; // no address space holds more things
    if (operation_table[node->operation].result == ROLE_COUNT)
        return COUNTS;
    if (node->operation == OP_bool_to_integer)
        return (Interval){0, 1};
    if (node->input_count == 2 && input(node, 0)->storage == STORAGE_INTEGER &&
        input(node, 1)->storage == STORAGE_INTEGER)
        return of_binary(node->operation, input(node, 0)->range, input(node, 1)->range);
    return EVERY_INTEGER;
}

static Interval implied(const Node *node) {
    if (node->kind == NODE_OPERATE)
        return of_operation(node);
    if (node->kind == NODE_GUARD)
        return input(node, GUARD_VALUE)->range;
    if (node->kind != NODE_PHI || !node->input_count)
        return EVERY_INTEGER;
    Interval joined = input(node, 0)->range;
    for (size_t i = 1; i < node->input_count; i++)
        joined = interval_join(joined, input(node, i)->range);
    return joined;
}

// A range would be empty only in code that a failing guard keeps from running; it then stays as it was.
void interval_refine(Node *node) {
    if (node->storage != STORAGE_INTEGER)
        return;
    Interval narrowed = interval_meet(node->range, implied(node));
    if (narrowed.low <= narrowed.high)
        node->range = narrowed;
}
