// Narrow: arithmetic that is meant for whole numbers is done in integers.
//
// It starts from the uses that want an integer (subscripts, %, the bit functions, substr) and works back,
// finding for each number the integer with exactly its value. A sum or a phi is replaced by the same on
// integers, with guards wherever the ranges cannot prove that a double would have been exact. Any other
// number is converted, and guarded to be a safe integer. `fold` then picks the integer form of each use.
#include "codegen/ir/element.h"
#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/graph/interval.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

#define NATURALS ((Interval){0, SAFE_LIMIT - 1})
#define POSITIVES ((Interval){1, SAFE_LIMIT - 1})

enum { MOST_SHIFT = 50 };

typedef struct Narrower {
    Graph *graph;
    uint32_t known;   // the nodes that the tables below cover
    bool *fractional; // by node: it may not be a whole number
    Node **integers;  // by node
    Nodes open_phis;  // of loops, whose integers have no inputs yet
} Narrower;

static Node *integer_for(Narrower *n, Node *number);

// Arithmetic on integers. Each function adds its nodes before `at`, which is the operation that it replaces.

static Node *bounded(Narrower *n, Node *at, Node *integer, Interval range) {
    return guard_range(n->graph, (Speculation){at, at, ASSUME_WHOLE}, integer, range);
}

static Node *exact_sum(Narrower *n, Node *at, Operation operation, Node *left, Node *right) {
    if (!interval_is_exact(operation, left->range, right->range)) {
        left = bounded(n, at, left, SAFE_INTEGERS);
        right = bounded(n, at, right, SAFE_INTEGERS);
    }
    return OPERATE(n->graph, at, operation, left, right);
}

static Node *exact_product(Narrower *n, Node *at, Node *left, Node *right) {
    Interval range = interval_product(left->range, right->range);
    bool is_plain = interval_product_is_plain(left->range, right->range);
    Node *product =
        OPERATE(n->graph, at, is_plain ? OP_multiply_integers : OP_multiply_cautiously, left, right);
    if (interval_within(product->range, EXACT_INTEGERS))
        return product;
    return bounded(n, at, product, range.low >= 0 ? NATURALS : SAFE_INTEGERS);
}

static Node *power_of_two(Narrower *n, Node *at, Node *exponent) {
    exponent = bounded(n, at, exponent, (Interval){0, MOST_SHIFT});
    Node *power = OPERATE(n->graph, at, OP_shift_left_integers, graph_integer(n->graph, 1), exponent);
    power->range = (Interval){(int64_t)1 << exponent->range.low, (int64_t)1 << exponent->range.high};
    return power;
}

// The mask of the bits below a constant power of two, or NULL.
static Node *mask_below(Graph *graph, const Node *integer) {
    int64_t value = integer->constant.integer;
    bool is_power = integer->kind == NODE_CONSTANT && value > 0 && !(value & (value - 1));
    return is_power ? graph_integer(graph, value - 1) : NULL;
}

static Node *is_zero(Graph *graph, Node *at, Node *integer) {
    return OPERATE(graph, at, OP_equal_integers, integer, graph_integer(graph, 0));
}

// A quotient or a remainder. It agrees with doubles, since for safe integers a division that is not exact
// never rounds to a whole number.
static Node *divided(Narrower *n, Node *at, Operation operation, Node *left, Node *right) {
    return OPERATE(n->graph, at, operation, bounded(n, at, left, NATURALS), bounded(n, at, right, POSITIVES));
}

static Node *exact_quotient(Narrower *n, Node *at, Node *left, Node *right) {
    Graph *graph = n->graph;
    Speculation speculation = {at, at, ASSUME_WHOLE};
    Node *mask = mask_below(graph, right);
    if (!mask)
        return guard_that(graph, speculation, is_zero(graph, at, divided(n, at, OP_remainder, left, right)),
                          divided(n, at, OP_quotient, left, right));
    left = guard_that(graph, speculation, is_zero(graph, at, OPERATE(graph, at, OP_and_integers, left, mask)),
                      left);
    return OPERATE(graph, at, OP_shift_right_integers, left,
                   graph_integer(graph, __builtin_ctzl((uint64_t)right->constant.integer)));
}

static Node *on_bits(Narrower *n, Node *at, Operation operation, Node *left, Node *right) {
    return OPERATE(n->graph, at, operation, bounded(n, at, left, NATURALS), bounded(n, at, right, NATURALS));
}

// What can be derived from the integers of its inputs

static bool is_division(const Node *node) {
    return node_is(node, OP_divide) || node_is(node, OP_divide_nonzero);
}

static bool is_for_integers(const Node *node) {
    static const Operation OPERATIONS[] = {OP_modulo,   OP_modulo_nonzero, OP_bits_and,   OP_bits_or,
                                           OP_bits_xor, OP_shift_left,     OP_shift_right};
    for (size_t i = 0; i < COUNT_OF(OPERATIONS); i++)
        if (node_is(node, OPERATIONS[i]))
            return true;
    return false;
}

// The node whose inputs the integer would be derived from: for int(a / b) the division. NULL if there is
// none.
static Node *source_of(Graph *graph, Node *node) {
    if (node_is(node, OP_truncate))
        return is_division(input(node, 0)) ? input(node, 0) : NULL;
    bool is_arithmetic = node_is(node, OP_add) || node_is(node, OP_subtract) || node_is(node, OP_multiply) ||
                         node_is(node, OP_negate) || is_division(node) || is_for_integers(node) ||
                         (node_is(node, OP_power) && input(node, 0) == graph_number(graph, 2));
    return is_arithmetic || node->kind == NODE_PHI ? node : NULL;
}

static Node *derive(Narrower *n, Node *at) {
    Graph *graph = n->graph;
    Node *source = source_of(graph, at);
    Node *left = integer_for(n, input(source, 0));
    Node *right = source->input_count > 1 ? integer_for(n, input(source, 1)) : left;
    Operation operation = at->operation;
    if (operation == OP_add || operation == OP_subtract)
        return exact_sum(n, at, operation == OP_add ? OP_add_integers : OP_subtract_integers, left, right);
    if (operation == OP_multiply || operation == OP_negate)
        return exact_product(n, at, left, operation == OP_negate ? graph_integer(graph, -1) : right);
    if (operation == OP_truncate)
        return divided(n, at, OP_quotient, left, right);
    if (operation == OP_modulo || operation == OP_modulo_nonzero)
        return divided(n, at, OP_remainder, left, right);
    if (is_division(at))
        return exact_quotient(n, at, left, right);
    if (operation == OP_power)
        return power_of_two(n, at, right);
    if (operation == OP_shift_left)
        return exact_product(n, at, bounded(n, at, left, NATURALS), power_of_two(n, at, right));
    if (operation == OP_shift_right)
        return on_bits(n, at, OP_shift_right_integers, left,
                       bounded(n, at, right, (Interval){0, MOST_SHIFT}));
    return on_bits(n, at,
                   operation == OP_bits_and  ? OP_and_integers
                   : operation == OP_bits_or ? OP_or_integers
                                             : OP_xor_integers,
                   left, right);
}

static bool may_be_whole(const Narrower *n, Node *number) {
    if (converted_integer(n->graph, number))
        return true;
    return number->kind != NODE_CONSTANT && number->id < n->known && !n->fractional[number->id];
}

// A loop's phi is guarded on each edge into it, so that its range is bounded.
static bool can_join(const Graph *graph, const Node *phi) {
    if (!block_starts_cycle(phi->block))
        return true;
    const Loop *loop = phi->block->loop;
    return block_heads_loop(phi->block) && snapshot_before(graph, loop->preheader->last) &&
           snapshot_before(graph, loop->latch->last);
}

static bool is_derivable(const Narrower *n, Node *node) {
    Node *source = source_of(n->graph, node);
    if (!source || !source->block || !is_trusted(node, ASSUME_WHOLE) || (node->seen & SEEN_REAL))
        return false;
    for (size_t i = 0; i < source->input_count; i++)
        if (!may_be_whole(n, input(source, i)))
            return false;
    return node->kind == NODE_PHI ? can_join(n->graph, node) : snapshot_before(n->graph, node) != NULL;
}

// Arithmetic on fractions is taken to be whole only if it has been seen to be.
static bool is_convertible(const Narrower *n, Node *node) {
    bool is_likely = node->seen ? !(node->seen & SEEN_REAL) : source_of(n->graph, node) != node;
    return is_likely && is_trusted(node, ASSUME_WHOLE) && place_to_guard(n->graph, node);
}

static void find_fractional(Narrower *n) {
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH_NODE(node, n->graph->blocks)
            if (node->storage == STORAGE_NUMBER && !n->fractional[node->id] && !is_derivable(n, node) &&
                !is_convertible(n, node))
                changed = n->fractional[node->id] = true;
    }
}

// Finding the integers

// How many numbers would have to be converted on each iteration, if this one's integer were derived from
// those of its inputs. It stops counting at two.
static int conversions_for(const Narrower *n, Node *number, const Loop *loop, int depth) {
    if (converted_integer(n->graph, number) || n->integers[number->id] ||
        (loop && loop_invariant(loop, number)))
        return 0;
    if (!is_derivable(n, number))
        return 1;
    if (!depth || is_for_integers(number) || (number->kind == NODE_PHI && block_heads_loop(number->block)))
        return 0;
    int count = 0;
    Node *source = source_of(n->graph, number);
    for (size_t i = 0; i < source->input_count && count < 2; i++)
        count += conversions_for(n, input(source, i), loop, depth - 1);
    return count;
}

// A sum of several elements is better added up in doubles, and converted once.
static bool is_cheaper_converted(const Narrower *n, Node *number) {
    enum { DEPTH = 8 };
    return conversions_for(n, number, number->block->loop, DEPTH) > 1 && is_trusted(number, ASSUME_WHOLE) &&
           place_to_guard(n->graph, number);
}

// int(x) needs no guard that it is whole, only that x is in range.
static Node *convert_truncating(Graph *graph, Node *truncation) {
    Node *number = input(truncation, 0);
    number = guard_value(graph, (Speculation){truncation, truncation, ASSUME_POSITIVE}, OP_is_small_positive,
                         number);
    Node *integer = OPERATE(graph, truncation, OP_number_as_integer, number);
    integer->range = NATURALS;
    return integer;
}

static Node *convert(Narrower *n, Node *number) {
    Graph *graph = n->graph;
    if (node_is(number, OP_truncate) && can_assume(graph, number, ASSUME_POSITIVE))
        return convert_truncating(graph, number);
    Node *place = place_to_guard(graph, number);
    Node *integer = OPERATE(graph, place, OP_number_to_safe, number);
    integer = guard_that(graph, (Speculation){place, number, ASSUME_WHOLE},
                         OPERATE(graph, place, OP_is_safe_integer, number, integer), integer);
    integer->range = SAFE_INTEGERS;
    return integer;
}

// A loop's phi gets its inputs later, since they depend on it.
static Node *narrow_phi(Narrower *n, Node *phi) {
    Node *integer = phi_new(n->graph, phi->block, STORAGE_INTEGER, phi);
    for (size_t i = 0; i < phi->input_count; i++)
        integer->inputs[i] = block_heads_loop(phi->block) ? input(phi, i) : integer_for(n, input(phi, i));
    if (block_heads_loop(phi->block)) {
        integer->range = SAFE_INTEGERS;
        LIST_PUSH(n->graph, n->open_phis, integer);
    } else {
        interval_refine(integer);
    }
    return integer;
}

static Node *integer_for(Narrower *n, Node *number) {
    number = node_current(number);
    if (converted_integer(n->graph, number))
        return converted_integer(n->graph, number);
    Node **integer = &n->integers[number->id];
    if (*integer)
        return *integer;
    if (!is_derivable(n, number) || is_cheaper_converted(n, number)) {
        *integer = convert(n, number);
    } else {
        *integer = number->kind == NODE_PHI ? narrow_phi(n, number) : derive(n, number);
        REPLACE(n->graph, number, OP_integer_to_number, *integer);
    }
    if ((*integer)->kind != NODE_CONSTANT)
        (*integer)->name = number->name;
    return *integer;
}

static void close_phis(Narrower *n) {
    while (n->open_phis.count) {
        Node *phi = n->open_phis.items[--n->open_phis.count];
        for (size_t i = 0; i < phi->input_count; i++) {
            Speculation speculation = {phi->block->predecessors.items[i]->last, phi, ASSUME_WHOLE};
            Node *integer = integer_for(n, input(phi, i));
            phi->inputs[i] = guard_range(n->graph, speculation, integer, SAFE_INTEGERS);
        }
    }
}

// The uses that want integers

static void want_operands(Narrower *n, Node *user, size_t first, size_t end) {
    Graph *graph = n->graph;
    Node *numbers[MAX_OPERANDS] = {0};
    for (size_t i = first; i < end; i++) {
        numbers[i] =
            input(user, i)->storage == STORAGE_VALUE ? boxed_number(graph, input(user, i)) : input(user, i);
        if (!numbers[i] || !may_be_whole(n, numbers[i]))
            return;
    }
    for (size_t i = first; i < end; i++) {
        Node *number = OPERATE(graph, user, OP_integer_to_number, integer_for(n, numbers[i]));
        user->inputs[i] =
            input(user, i)->storage == STORAGE_VALUE ? OPERATE(graph, user, OP_box_number, number) : number;
    }
}

// Inference's integers round beyond 2^53. Assuming that they stay small makes their arithmetic exact.
static void assume_no_rounding(Narrower *n, Node *node) {
    Operation exact = without_rounding(node->operation);
    if (exact == node->operation || !can_assume(n->graph, node, ASSUME_WHOLE))
        return;
    Node *left = input(node, 0);
    Node *right = input(node, 1);
    if (!node->block->loop || ((node->seen | left->seen | right->seen) & SEEN_REAL))
        return;
    node_replace(node, exact == OP_multiply_integers ? exact_product(n, node, left, right)
                                                     : exact_sum(n, node, exact, left, right));
}

static void narrow_use(Narrower *n, Node *user) {
    Graph *graph = n->graph;
    Element element = element_of(user->operation);
    Operation operation = user->operation;
    if (element_has_numeric_keys(element) && !element_has_integer_keys(element)) {
        want_operands(n, user, 1, 1 + element.key_count);
    } else if (operation == OP_substring_start || operation == OP_substring_count ||
               operation == OP_field_index || operation == OP_part_value) {
        want_operands(n, user, 0, 1);
    } else if (operation == OP_is_multiple && may_be_whole(n, input(user, 0)) &&
               may_be_whole(n, input(user, 1))) {
        Node *mask = mask_below(graph, integer_for(n, input(user, 1)));
        Node *low_bits = OPERATE(graph, user, OP_and_integers, integer_for(n, input(user, 0)), mask);
        node_replace(user, is_zero(graph, user, low_bits));
    } else if (is_for_integers(user) && is_derivable(n, user)) {
        integer_for(n, user);
    } else {
        assume_no_rounding(n, user);
    }
}

// Comparisons follow: where one side has become an integer, the other does too.

static bool is_narrowed(const Narrower *n, Node *number) {
    return converted_integer(n->graph, number) || (number->id < n->known && n->integers[number->id]);
}

// An integer is less than a number exactly when it is less than the number rounded up, and so on.
static void round_bound(Narrower *n, Node *comparison, size_t side) {
    Graph *graph = n->graph;
    Node *bound = input(comparison, side);
    Node *is_ordered = OPERATE(graph, comparison, OP_equal, bound, bound);
    bound = guard_that(graph, (Speculation){comparison, comparison, ASSUME_NUMBER}, is_ordered, bound);
    Node *sides[2];
    sides[!side] = integer_for(n, input(comparison, !side));
    bool is_strict = comparison->operation == OP_less;
    sides[side] =
        OPERATE(graph, comparison, OP_round_bound, bound, graph_bool(graph, is_strict == (side == 1)));
    operate_instead(graph, comparison, is_strict ? OP_less_integers : OP_at_most_integers, sides);
}

// Whether the node seems to depend on nothing that the loop changes, looking `depth` operations back.
static bool looks_invariant(const Graph *graph, const Loop *loop, const Node *node, int depth) {
    if (loop_invariant(loop, node))
        return true;
    if (node->kind == NODE_GUARD)
        return looks_invariant(graph, loop, input(node, GUARD_VALUE), depth);
    bool result = depth > 0 && node->kind == NODE_OPERATE && node_is_repeatable(graph, node);
    for (size_t i = 0; result && i < node->input_count; i++)
        result = looks_invariant(graph, loop, input(node, i), depth - 1);
    return result;
}

static void narrow_comparison(Narrower *n, Node *comparison) {
    enum { DEPTH = 4 };
    Graph *graph = n->graph;
    const Loop *loop = comparison->block->loop;
    for (size_t side = 0; side < 2; side++) {
        Node *other = input(comparison, !side);
        Node *number = input(comparison, side);
        if ((other->kind == NODE_CONSTANT && !is_narrowed(n, number)) || !is_narrowed(n, other))
            continue;
        if (is_narrowed(n, number) || (number->seen == SEEN_WHOLE && may_be_whole(n, number))) {
            want_operands(n, comparison, 0, 2);
            return;
        }
        if (comparison->operation != OP_equal && loop && looks_invariant(graph, loop, number, DEPTH) &&
            can_assume(graph, comparison, ASSUME_NUMBER)) {
            round_bound(n, comparison, side);
            return;
        }
    }
}

void pass_narrow(Graph *graph) {
    if (!graph->speculates)
        return;
    Narrower n = {graph, graph->node_count, BY_NODE(graph, bool), BY_NODE(graph, Node *)};
    find_fractional(&n);
    FOR_EACH_NODE(node, graph->blocks)
        if (node->kind == NODE_OPERATE && node->id < n.known)
            narrow_use(&n, node);
    close_phis(&n);
    FOR_EACH_NODE(node, graph->blocks) {
        if (node_is(node, OP_less) || node_is(node, OP_at_most) ||
            (node_is(node, OP_equal) && input(node, 0) != input(node, 1)))
            narrow_comparison(&n, node);
        else if (node_is(node, OP_number_is_true) && is_narrowed(&n, input(node, 0)))
            want_operands(&n, node, 0, 1);
        close_phis(&n);
    }
}
