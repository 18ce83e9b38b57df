#include "codegen/opt/utils/dead_code.h"

#include "codegen/opt/analysis/effects.h"

static bool is_needed_for_itself(const Graph *graph, const Node *node) {
    if (node->rematerialised)
        return false;
    bool is_value = node->kind == NODE_PHI || node->kind == NODE_LOAD || node->kind == NODE_OPERATE;
    return !is_value || !node_is_repeatable(graph, node) || node_may_fail(graph, node);
}

void remove_dead_nodes(Graph *graph) {
    bool *needed = BY_NODE(graph, bool);
    Nodes pending = {0};
    FOR_EACH_NODE(node, graph->blocks)
        if (is_needed_for_itself(graph, node))
            LIST_PUSH(graph, pending, node);
    while (pending.count) {
        Node *node = pending.items[--pending.count];
        for (size_t i = 0; !needed[node->id] && i < node->input_count; i++)
            LIST_PUSH(graph, pending, input(node, i));
        needed[node->id] = true;
    }
    FOR_EACH_NODE(node, graph->blocks)
        if (!needed[node->id])
            node_remove(node);
}

bool remove_idle_phi(Node *phi) {
    Node *only = NULL;
    for (size_t i = 0; i < phi->input_count; i++) {
        if (input(phi, i) == phi || input(phi, i) == only)
            continue;
        if (only)
            return false;
        only = input(phi, i);
    }
    node_replace(phi, only);
    return true;
}

void remove_idle_phis(Graph *graph) {
    for (bool again = true; again;) {
        again = false;
        FOR_EACH(block, graph->blocks)
            FOR_EACH_PHI(phi, block)
                again |= remove_idle_phi(phi);
    }
}
