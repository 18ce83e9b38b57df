// Strings: a dynamic value that has only been seen to hold a string is treated as one. Where its text is
// wanted it is guarded, so that `ownership` can borrow the string. A comparison only tries strings first.
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

static bool is_likely_string(const Node *value) {
    return value->seen == SEEN_STRING;
}

static bool may_well_be_string(const Node *value) {
    return (value->seen & ~SEEN_INPUT) == SEEN_STRING;
}

static void take_string(Graph *graph, Node *node) {
    Node *value = guard_value(graph, (Speculation){node, node, ASSUME_STRING}, OP_is_string, input(node, 0));
    REPLACE(graph, node, OP_retain_string, OPERATE(graph, node, OP_unbox_string, value));
}

void pass_strings(Graph *graph) {
    FOR_EACH_NODE(node, graph->blocks) {
        if (node_is(node, OP_value_to_string) && is_likely_string(input(node, 0)) &&
            can_assume(graph, node, ASSUME_STRING))
            take_string(graph, node);
        else if (node_is(node, OP_equal_values) && may_well_be_string(input(node, 0)) &&
                 may_well_be_string(input(node, 1)))
            node->operation = OP_equal_words;
    }
}
