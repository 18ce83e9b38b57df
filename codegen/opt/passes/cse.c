// Common subexpressions: an operation or guard that has been done already, on every path, is not done again.
//
// One that reads the program's state is reused only if nothing in between may have written what it reads.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/analysis/numbering.h"
#include "codegen/opt/passes/passes.h"

enum { MOST_NODES_BETWEEN = 200 }; // how far apart two nodes can be, and still be found the same

static bool leaves_alone(const Graph *graph, Node *node, void *reader) {
    return !node_disturbs(graph, node, reader);
}

static bool is_same(Graph *graph, Node *earlier, Node *node) {
    if (earlier->kind != node->kind)
        return false;
    if (node->kind == NODE_GUARD)
        return input(earlier, GUARD_CONDITION) == input(node, GUARD_CONDITION) &&
               input(earlier, GUARD_VALUE) == input(node, GUARD_VALUE);
    return earlier->operation == node->operation && have_same_inputs(earlier, node, node->input_count) &&
           (!effects_read(node_effects(graph, node)) ||
            flow_all_between(graph, earlier, node, MOST_NODES_BETWEEN, leaves_alone, node));
}

void pass_cse(Graph *graph) {
    Candidates candidates = candidates_new(graph);
    FOR_EACH_NODE(node, graph->blocks) {
        bool is_operation =
            node->kind == NODE_OPERATE && !node->rematerialised && node_is_repeatable(graph, node);
        if (!is_operation && node->kind != NODE_GUARD)
            continue;
        size_t hash = hash_inputs(node->operation, node, is_operation ? node->input_count : 1);
        Node *earlier = candidates_find(&candidates, node, hash, is_same);
        if (earlier)
            node_replace(node, earlier);
    }
}
