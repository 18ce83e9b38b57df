// Exits: makes the ways out of compiled code as few and as cheap as they can be. It runs last.
//
// Each guard moves to the earliest snapshot that it can use, so that many share one. The other snapshots
// are dropped, along with the values that only they needed. A conversion that only snapshots and stores of
// globals need is rematerialised there, which often takes it out of a loop.
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/dead_code.h"
#include "codegen/opt/utils/guard.h"

static void share_snapshots(Graph *graph) {
    Node **earliest = BY_NODE(graph, Node *);
    bool *is_used = BY_NODE(graph, bool);
    FOR_EACH_NODE(node, graph->blocks) {
        if (node->kind == NODE_SNAPSHOT) {
            Node *earlier = snapshot_before(graph, node);
            earliest[node->id] = earlier ? earliest[earlier->id] : node;
        } else if (node->kind == NODE_GUARD || node->kind == NODE_EXIT) {
            Node **snapshot = &node->inputs[node->kind == NODE_GUARD ? GUARD_SNAPSHOT : 0];
            if (node->assumption != ASSUME_NOTHING)
                *snapshot = earliest[(*snapshot)->id];
            is_used[(*snapshot)->id] = true;
        }
    }
    FOR_EACH_NODE(node, graph->blocks)
        if (node->kind == NODE_SNAPSHOT && !is_used[node->id])
            node_remove(node);
}

static bool is_conversion(const Graph *graph, const Node *node) {
    return node->kind == NODE_OPERATE && node->input_count == 1 && node_effects(graph, node) == NATIVE;
}

// Apart from phis, a node's uses come after it, so a walk backwards has met them all.
static void rematerialise_conversions(Graph *graph) {
    bool *is_needed = BY_NODE(graph, bool);
    FOR_EACH_NODE(phi, graph->blocks)
        for (size_t i = 0; phi->kind == NODE_PHI && i < phi->input_count; i++)
            is_needed[input(phi, i)->id] = true;
    for (uint32_t order = graph->blocks.count; order-- > 0;) {
        for (Node *node = graph->blocks.items[order]->last; node; node = node->previous) {
            node->rematerialised |= !is_needed[node->id] && is_conversion(graph, node);
            bool can_wait = node->rematerialised || node->kind == NODE_SNAPSHOT || node->kind == NODE_STORE;
            for (size_t i = 0; !can_wait && i < node->input_count; i++)
                is_needed[input(node, i)->id] = true;
        }
    }
}

void pass_exits(Graph *graph) {
    share_snapshots(graph);
    remove_dead_nodes(graph);
    rematerialise_conversions(graph);
}
