// Fold: replaces each operation by a cheaper one where its inputs allow, and tidies the graph.
//
// It assumes nothing, and it is what turns the other passes' findings into better code: they expose a number
// in a box or an integer in a number, and the rules here then pick the operation that suits. Leaves no idle
// phi, constant branch, needless jump or dead node.
#include "codegen/ir/element.h"
#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/graph/interval.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/dead_code.h"
#include "runtime/builtin/math.h"

#include <assert.h>
#include <math.h>

// Rules that swap an operation for one on a narrower form of its operands

enum { IDENTITY = OPERATION_COUNT, NOTHING }; // in place of an operation: its operand, or no node at all

typedef struct Rule {
    uint16_t from, to;
} Rule;

// For when each VALUE or OPTIONAL operand is a number.
static const Rule ON_NUMBERS[] = {
    {OP_unbox_number, IDENTITY},
    {OP_optional_as_number, IDENTITY},
    {OP_optional_to_number, IDENTITY},
    {OP_value_to_number, IDENTITY},
    {OP_known_number, IDENTITY},
    {OP_retain_value, OP_give_number},
    {OP_release_value, NOTHING},
    {OP_require_scalar, NOTHING},
    {OP_less_values, OP_less},
    {OP_at_most_values, OP_at_most},
    {OP_equal_values, OP_equal},
    {OP_value_is_true, OP_number_is_true},
    {OP_put_value, OP_put_number},
    {OP_value_to_string, OP_number_to_string},
    {OP_order_field_value, OP_order_field_number},
};

// For when the VALUE operand is a number or unset.
static const Rule ON_OPTIONALS[] = {
    {OP_unbox_optional, IDENTITY},       {OP_value_to_number, OP_optional_to_number},
    {OP_retain_value, OP_give_optional}, {OP_release_value, NOTHING},
    {OP_require_scalar, NOTHING},
};

// For when each NUMBER operand is an integer.
static const Rule ON_INTEGERS[] = {
    {OP_number_as_integer, IDENTITY},        {OP_substring_start, IDENTITY},
    {OP_substring_count, IDENTITY},          {OP_less, OP_less_integers},
    {OP_at_most, OP_at_most_integers},       {OP_equal, OP_equal_integers},
    {OP_number_is_true, OP_integer_is_true}, {OP_number_to_string, OP_integer_to_string},
    {OP_put_number, OP_put_integer},
};

typedef Node *Unwrapper(Graph *graph, Node *node);

// Replaces each operand from `first` up to `end` with the narrower form that `unwrapper` finds in it, passing
// over those of a storage that it does not apply to. Gives up and returns false if one has no such form.
static bool unwrap(Graph *graph, Node **operands, size_t first, size_t end, Unwrapper *unwrapper) {
    for (size_t i = first; i < end; i++) {
        if (unwrapper == converted_integer ? operands[i]->storage == STORAGE_NUMBER : is_box(operands[i]))
            operands[i] = unwrapper(graph, operands[i]);
        if (!operands[i])
            return false;
    }
    return true;
}

static void fold_operation(Graph *graph, Node *node);

static bool become(Graph *graph, Node *node, unsigned operation, Node *const *operands) {
    if (operation == NOTHING)
        node_remove(node);
    else if (operation == IDENTITY)
        node_replace(node, operands[0]);
    else
        fold_operation(graph, operate_instead(graph, node, operation, operands));
    return true;
}

#define BECOME(graph, node, operation, ...) \
    become(graph, node, operation, (Node *[MAX_OPERANDS]){__VA_ARGS__})

static void read_operands(const Node *node, Node **operands) {
    for (size_t i = 0; i < node->input_count; i++)
        operands[i] = input(node, i);
}

static bool apply_rules(Graph *graph, Node *node, const Rule *rules, size_t count, Unwrapper *unwrapper) {
    Node *operands[MAX_OPERANDS] = {0};
    read_operands(node, operands);
    for (size_t i = 0; i < count; i++)
        if (rules[i].from == node->operation)
            return unwrap(graph, operands, 0, node->input_count, unwrapper) &&
                   become(graph, node, rules[i].to, operands);
    return false;
}

static bool fold_element(Graph *graph, Node *node) {
    Element element = element_of(node->operation);
    if (!element_has_numeric_keys(element) || element_has_integer_keys(element))
        return false;
    Node *operands[MAX_OPERANDS] = {0};
    read_operands(node, operands);
    size_t end = 1 + element.key_count;
    assert(end <= node->input_count);
    Operation form = element.key_count == 1 ? OP_cell_integer : OP_cell_integers;
    return unwrap(graph, operands, 1, end, boxed_number) &&
           unwrap(graph, operands, 1, end, converted_integer) &&
           become(graph, node, element_operation(form, element.access), operands);
}

// Rules that depend on constants and ranges

static bool fold_part(Graph *graph, Node *node) {
    Node *number = node->operation == OP_part_value ? boxed_number(graph, input(node, 0)) : NULL;
    Node *integer = number ? converted_integer(graph, number) : NULL;
    return integer && interval_within(integer->range, EXACT_INTEGERS) &&
           BECOME(graph, node, OP_part_integer, integer);
}

static bool is_nonzero(Graph *graph, Node *number) {
    if (number->kind == NODE_CONSTANT)
        return number->constant.number != 0;
    Node *integer = converted_integer(graph, number);
    return integer && (integer->range.low > 0 || integer->range.high < 0);
}

// The node's operation without its check for a zero divisor, for overflow or for rounding, if the ranges of
// the operands show that check to be needless. Otherwise the operation as it is.
static Operation unchecked(Graph *graph, const Node *node) {
    Operation operation = node->operation;
    if (node->input_count != 2)
        return operation;
    Interval left = input(node, 0)->range;
    Interval right = input(node, 1)->range;
    if ((operation == OP_divide || operation == OP_modulo) && is_nonzero(graph, input(node, 1)))
        return operation == OP_divide ? OP_divide_nonzero : OP_modulo_nonzero;
    if (operation == OP_modulo_integers && right.low > 0)
        return OP_remainder;
    if (operation == OP_multiply_cautiously && interval_product_is_plain(left, right))
        return OP_multiply_integers;
    Operation exact = without_rounding(operation);
    return interval_is_exact(exact, left, right) ? exact : operation;
}

static bool fold_arithmetic(Graph *graph, Node *node) {
    if (node->operation == OP_power && input(node, 1) == graph_number(graph, 2))
        return BECOME(graph, node, OP_multiply, input(node, 0), input(node, 0));
    Operation operation = unchecked(graph, node);
    return operation != node->operation && become(graph, node, operation, node->inputs);
}

// A number that was made from an integer converts back to that one, if it is safe.
static bool fold_round_trip(Graph *graph, Node *node) {
    Node *integer = node->operation == OP_number_to_safe || node->operation == OP_is_safe_integer
                        ? converted_integer(graph, input(node, 0))
                        : NULL;
    if (!integer || node->operation == OP_number_to_safe)
        return integer && BECOME(graph, node, IDENTITY, integer);
    return input(node, 1) == integer &&
           BECOME(graph, node, OP_within, integer, graph_integer(graph, -SAFE_LIMIT),
                  graph_integer(graph, SAFE_LIMIT - 1));
}

// A test whose answer is certain, as a constant; otherwise NULL.
static Node *decided(Graph *graph, Node *node) {
    if (node->operation == OP_is_number || node->operation == OP_is_numeric ||
        node->operation == OP_is_present) {
        bool holds = boxed_number(graph, input(node, 0)) ||
                     (node->operation != OP_is_number && boxed_optional(graph, input(node, 0)));
        return holds ? graph_bool(graph, true) : NULL;
    }
    if (node->operation == OP_invert && input(node, 0)->kind == NODE_CONSTANT)
        return graph_bool(graph, !input(node, 0)->constant.truth);
    if (node->operation == OP_within) {
        Interval wanted = {input(node, 1)->constant.integer, input(node, 2)->constant.integer};
        return interval_within(input(node, 0)->range, wanted) ? graph_bool(graph, true) : NULL;
    }
    if (node->operation != OP_less_integers && node->operation != OP_at_most_integers)
        return NULL;
    Interval left = input(node, 0)->range;
    Interval right = input(node, 1)->range;
    bool strict = node->operation == OP_less_integers;
    if (strict ? left.high < right.low : left.high <= right.low)
        return graph_bool(graph, true);
    return (strict ? left.low >= right.high : left.low > right.high) ? graph_bool(graph, false) : NULL;
}

// Something that is already there, and has the same value.
static Node *equivalent(Graph *graph, Node *node) {
    Node *first = node->input_count ? input(node, 0) : NULL;
    if (!first)
        return NULL;
    if (node->storage == STORAGE_BOOL)
        return decided(graph, node);
    if (node->storage == STORAGE_INTEGER && node->range.low == node->range.high &&
        (node_effects(graph, node) & NATIVE))
        return graph_integer(graph, node->range.low);
    if (node->operation == OP_integer_to_number && first->kind == NODE_CONSTANT)
        return graph_number(graph, (double)first->constant.integer);
    if (node->operation == OP_power && first->kind == NODE_CONSTANT &&
        input(node, 1)->kind == NODE_CONSTANT) {
        double power = number_power(first->constant.number, input(node, 1)->constant.number);
        return isfinite(power) ? graph_number(graph, power) : NULL; // LLVM would pick the sign of a NaN
    }
    if (node->operation == OP_truncate && converted_integer(graph, first))
        return first;
    if (node->operation == OP_optional_to_number && first->kind == NODE_CONSTANT &&
        value_is_unset(first->constant.value))
        return graph_number(graph, 0);
    if (node->operation == OP_field_index && converted_integer(graph, first))
        return converted_integer(graph, first)->range.low >= 0 ? converted_integer(graph, first) : NULL;
    return NULL;
}

static void fold_operation(Graph *graph, Node *node) {
    Node *same = equivalent(graph, node);
    if (same) {
        node_replace(node, same);
        return;
    }
    (void)(apply_rules(graph, node, ON_NUMBERS, COUNT_OF(ON_NUMBERS), boxed_number) ||
           apply_rules(graph, node, ON_OPTIONALS, COUNT_OF(ON_OPTIONALS), boxed_optional) ||
           apply_rules(graph, node, ON_INTEGERS, COUNT_OF(ON_INTEGERS), converted_integer) ||
           fold_element(graph, node) || fold_part(graph, node) || fold_arithmetic(graph, node) ||
           fold_round_trip(graph, node));
}

// Phis

// A choice among boxed numbers is a box round a choice among the numbers.
static bool unbox_phi(Graph *graph, Node *phi) {
    for (size_t i = 0; i < phi->input_count; i++)
        if (!is_box(phi) || !boxed_number(graph, input(phi, i)))
            return false;
    Node *number = phi_new(graph, phi->block, STORAGE_NUMBER, phi);
    number->seen = phi->seen & SEEN_NUMBER;
    for (size_t i = 0; i < phi->input_count; i++)
        number->inputs[i] = boxed_number(graph, input(phi, i));
    REPLACE(graph, phi, boxing_like(phi), number);
    return true;
}

// An accumulator is unset at most until its first iteration. Converting on each edge into its phi, instead of
// after it, leaves the conversion on the loop's entry alone.
static Node *number_in(Graph *graph, Node *optional, Node *place, Node **numbers) {
    Node *number = boxed_number(graph, optional);
    if (number || optional->kind != NODE_PHI)
        return number ? number : OPERATE(graph, place, OP_optional_to_number, optional);
    if (numbers[optional->id])
        return numbers[optional->id];
    Block *block = optional->block;
    Node *phi = numbers[optional->id] = phi_new(graph, block, STORAGE_NUMBER, optional);
    for (uint32_t i = 0; i < phi->input_count; i++)
        phi->inputs[i] = number_in(graph, input(optional, i), block->predecessors.items[i]->last, numbers);
    return phi;
}

static void convert_before_phis(Graph *graph) {
    Node **numbers = BY_NODE(graph, Node *);
    FOR_EACH_NODE(node, graph->blocks)
        if (node_is(node, OP_optional_to_number) && input(node, 0)->kind == NODE_PHI &&
            input(node, 0)->block->loop)
            node_replace(node, number_in(graph, input(node, 0), node, numbers));
}

// Control

static void swap_edges(Node *branch) {
    Block **successors = branch->block->successors;
    Block *first = successors[0];
    successors[0] = successors[1];
    successors[1] = first;
    double count = branch->counts[0];
    branch->counts[0] = branch->counts[1];
    branch->counts[1] = count;
}

// Returns whether an edge has gone.
static bool fold_branch(Graph *graph, Node *branch) {
    while (node_is(input(branch, 0), OP_invert)) {
        branch->inputs[0] = input(input(branch, 0), 0);
        swap_edges(branch);
    }
    if (input(branch, 0)->kind != NODE_CONSTANT)
        return false;
    if (!input(branch, 0)->constant.truth)
        swap_edges(branch);
    branch->block->hides_branch |= graph->has_guards;
    block_unlink(graph, branch->block, 1);
    branch->kind = NODE_JUMP;
    branch->input_count = 0;
    return true;
}

static void merge_blocks(Graph *graph) {
    FOR_EACH(block, graph->blocks) {
        while (block->last && block->last->kind == NODE_JUMP) {
            Block *next = block->successors[0];
            if (next->predecessors.count != 1 || next->first->kind == NODE_PHI)
                break;
            node_remove(block->last);
            block_absorb(graph, block, next);
        }
    }
}

// Returns whether another round may find more.
static bool fold_nodes(Graph *graph) {
    bool again = false;
    bool lost_edge = false;
    FOR_EACH_NODE(node, graph->blocks) {
        interval_refine(node);
        if (node->kind == NODE_OPERATE)
            fold_operation(graph, node);
        else if (node->kind == NODE_PHI && node->input_count > 1)
            again |= remove_idle_phi(node) || unbox_phi(graph, node);
        else if (node->kind == NODE_GUARD && input(node, GUARD_CONDITION) == graph_bool(graph, true))
            node_replace(node, input(node, GUARD_VALUE));
    }
    FOR_EACH(block, graph->blocks)
        lost_edge |= block->last->kind == NODE_BRANCH && fold_branch(graph, block->last);
    if (lost_edge)
        flow_analyse(graph);
    return again || lost_edge;
}

void pass_fold(Graph *graph) {
    enum { MOST_ROUNDS = 4 };
    remove_idle_phis(graph);
    convert_before_phis(graph);
    for (int round = 0; round < MOST_ROUNDS && fold_nodes(graph); round++)
        remove_idle_phis(graph);
    remove_dead_nodes(graph);
    merge_blocks(graph);
}
