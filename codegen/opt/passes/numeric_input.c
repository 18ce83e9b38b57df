// Numeric input: a value that has only been seen to be a number, or input that looks like one, gives its
// number to arithmetic and comparisons with a guard and no call.
//
// `unbox` cannot turn such a value into a number for good, since input must keep its text. Here the guard is
// for the one use.
#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

static bool is_likely_numeric(const Node *value) {
    return value->seen && !(value->seen & ~(SEEN_NUMBER | SEEN_INPUT));
}

static Node *guarded_number(Graph *graph, Node *user, Node *value) {
    Node *number = OPERATE(graph, user, OP_known_number, value);
    Node *is_known = OPERATE(graph, user, OP_equal, number, number);
    return guard_that(graph, (Speculation){user, user, ASSUME_NUMBER}, is_known, number);
}

static bool compares_as_number(Graph *graph, Node *value) {
    return boxed_number(graph, value) || is_likely_numeric(value);
}

static void compare_numbers(Graph *graph, Node *comparison) {
    Node *sides[] = {input(comparison, 0), input(comparison, 1)};
    if (!compares_as_number(graph, sides[0]) || !compares_as_number(graph, sides[1]) ||
        !can_assume(graph, comparison, ASSUME_NUMBER))
        return;
    for (size_t i = 0; i < COUNT_OF(sides); i++)
        if (!boxed_number(graph, sides[i]))
            comparison->inputs[i] =
                OPERATE(graph, comparison, OP_box_number, guarded_number(graph, comparison, sides[i]));
}

// With no input among the samples, the conversion is left for `windows` to remove.
static bool converts_input(const Graph *graph, const Node *node) {
    return node_is(node, OP_value_to_number) && (input(node, 0)->seen & SEEN_INPUT) &&
           is_likely_numeric(input(node, 0)) && can_assume(graph, node, ASSUME_NUMBER);
}

void pass_numeric_input(Graph *graph) {
    FOR_EACH_NODE(node, graph->blocks) {
        if (compares_values(node))
            compare_numbers(graph, node);
        else if (converts_input(graph, node))
            node_replace(node, guarded_number(graph, node, input(node, 0)));
    }
}
