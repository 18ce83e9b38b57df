// Characters: a loop that walks along a string by `substr(s, i, 1)` guards that `i` lies within single-byte
// characters, and then takes each with no call. `predication` can move that guard out of the loop.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/analysis/induction.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

// Only an induction variable is likely to stay inside. A scanner's position runs off the end as a matter of
// course.
static bool walks_along_string(const Graph *graph, const Node *node) {
    const Loop *loop = node->block->loop;
    return loop && node_is(node, OP_string_substring) && node_is_integer(input(node, 2), 1) &&
           loop_invariant(loop, input(node, 0)) && node_unguarded(input(node, 1)) == induction_of(loop).phi &&
           can_assume(graph, node, ASSUME_WHOLE);
}

static void take_byte(Graph *graph, Node *node) {
    Node *string = input(node, 0);
    Node *offset = OPERATE(graph, node, OP_subtract_integers, input(node, 1), graph_integer(graph, 1));
    Node *is_inside = OPERATE(graph, node, OP_below, offset, OPERATE(graph, node, OP_single_bytes, string));
    offset = guard_that(graph, (Speculation){node, node, ASSUME_WHOLE}, is_inside, offset);
    REPLACE(graph, node, OP_byte_at, OPERATE(graph, node, OP_view, string), offset);
}

// A comparison goes by the length of its second operand, so that should be the one that is known.
static void put_byte_second(Node *comparison) {
    Node *byte = input(comparison, 0);
    comparison->inputs[0] = input(comparison, 1);
    comparison->inputs[1] = byte;
}

void pass_characters(Graph *graph) {
    FOR_EACH_NODE(node, graph->blocks) {
        if (walks_along_string(graph, node))
            take_byte(graph, node);
        else if (node_is(node, OP_equal_bytes) && node_is(input(node, 0), OP_byte_at))
            put_byte_second(node);
    }
}
