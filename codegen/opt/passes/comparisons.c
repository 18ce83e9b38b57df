// Comparisons: values that have only been seen to be numbers or numeric input are compared as numbers.
//
// `unbox` cannot turn such a value into a number for good, since input must keep its text. Here the guard is
// for the one comparison.
#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

static bool compares_as_number(Graph *graph, Node *value, Node *other) {
    if (boxed_number(graph, value))
        return true;
    if (graph->has_profile)
        return value->seen && !(value->seen & ~(SEEN_NUMBER | SEEN_INPUT));
    return value->kind != NODE_CONSTANT && boxed_number(graph, other);
}

static void compare_cached_numbers(Graph *graph, Node *comparison) {
    Node *sides[] = {input(comparison, 0), input(comparison, 1)};
    if (!compares_as_number(graph, sides[0], sides[1]) || !compares_as_number(graph, sides[1], sides[0]) ||
        !can_assume(graph, comparison, ASSUME_NUMBER))
        return;
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        if (boxed_number(graph, sides[i]))
            continue;
        Node *number = OPERATE(graph, comparison, OP_known_number, sides[i]);
        Node *is_known = OPERATE(graph, comparison, OP_equal, number, number);
        number = guard_that(graph, (Speculation){comparison, comparison, ASSUME_NUMBER}, is_known, number);
        comparison->inputs[i] = OPERATE(graph, comparison, OP_box_number, number);
    }
}

void pass_comparisons(Graph *graph) {
    FOR_EACH_NODE(node, graph->blocks)
        if (compares_values(node))
            compare_cached_numbers(graph, node);
}
