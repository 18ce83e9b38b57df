// Strings: picks the operations that suit single characters and short words, of which parsers, checksums and
// alignments are made.
//
// A dynamic value that has only been seen to hold a string is guarded to, so that `ownership` can borrow the
// string. A loop that walks along a string guards that its counter lies within single-byte characters, and
// then has no call left for substr(). The other choices assume nothing. Needs counted loops, from `licm` and
// `induction`.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/analysis/induction.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

static bool takes_one_character(const Node *node) {
    return (node_is(node, OP_string_substring) || node_is(node, OP_text_substring) ||
            node_is(node, OP_field_substring)) &&
           node_is_integer(input(node, 2), 1);
}

// Only a counter is likely to stay inside. A scanner's position runs off the end as a matter of course.
static bool walks_along_string(const Graph *graph, const Node *node) {
    const Loop *loop = node->block->loop;
    return loop && graph->tier == TIER_FULL && node_is(node, OP_string_substring) &&
           takes_one_character(node) && loop_invariant(loop, input(node, 0)) &&
           node_unguarded(input(node, 1)) == induction_of(loop).phi && can_assume(graph, node, ASSUME_WHOLE);
}

static void take_byte(Graph *graph, Node *node) {
    Node *string = input(node, 0);
    Node *offset = OPERATE(graph, node, OP_subtract_integers, input(node, 1), graph_integer(graph, 1));
    Node *is_inside = OPERATE(graph, node, OP_below, offset, OPERATE(graph, node, OP_single_bytes, string));
    offset = guard_that(graph, (Speculation){node, node, ASSUME_WHOLE}, is_inside, offset);
    node_replace(node, OPERATE(graph, node, OP_byte_at, OPERATE(graph, node, OP_view, string), offset));
}

static bool is_likely_string(const Node *value) {
    return value->seen == SEEN_STRING;
}

static bool converts_string(const Graph *graph, const Node *node) {
    Seen seen = node_is(node, OP_value_to_string) ? input(node, 0)->seen : 0;
    return seen == SEEN_STRING && can_assume(graph, node, ASSUME_STRING);
}

static void take_string(Graph *graph, Node *node) {
    Node *value = input(node, 0);
    value = guard_that(graph, (Speculation){node, node, ASSUME_STRING},
                       OPERATE(graph, node, OP_is_string, value), value);
    node_replace(node, OPERATE(graph, node, OP_retain_string, OPERATE(graph, node, OP_unbox_string, value)));
}

static void choose_operation(Node *node) {
    if (node->operation == OP_equal_values) {
        if (is_likely_string(input(node, 0)) && is_likely_string(input(node, 1)))
            node->operation = OP_equal_words;
    } else if (node->operation == OP_equal_bytes && node_is(input(node, 0), OP_byte_at)) {
        // The comparison goes by the length of its second operand.
        Node *first = input(node, 0);
        node->inputs[0] = input(node, 1);
        node->inputs[1] = first;
    }
}

void pass_strings(Graph *graph) {
    FOR_EACH_NODE(node, graph->blocks) {
        if (walks_along_string(graph, node))
            take_byte(graph, node);
        else if (converts_string(graph, node))
            take_string(graph, node);
        else if (node->kind == NODE_OPERATE)
            choose_operation(node);
    }
}
