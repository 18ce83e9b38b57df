// Exits: makes the ways out of compiled code as few and as cheap as they can be. It runs last.
//
// Each check moves to the earliest checkpoint that it can use, so that many share one. The other checkpoints
// are dropped, along with the values that only they needed. A conversion that only checkpoints and stores of
// globals need is deferred until then, which often takes it out of a loop.
#include "codegen/opt/check.h"
#include "codegen/opt/fold.h"
#include "codegen/opt/optimiser.h"

// Where a node has its checkpoint, if it may leave by one.
static Node **checkpoint_of(Node *node) {
    if (node->kind == NODE_CHECK)
        return &node->inputs[CHECK_CHECKPOINT];
    return node->kind == NODE_EXIT ? &node->inputs[0] : NULL;
}

static void share_checkpoints(Graph *graph) {
    Node **earliest = BY_NODE(graph, Node *);
    bool *is_used = BY_NODE(graph, bool);
    FOR_EACH_NODE(node, graph->blocks) {
        if (node->kind == NODE_CHECKPOINT) {
            Node *earlier = checkpoint_before(graph, node);
            earliest[node->id] = earlier ? earliest[earlier->id] : node;
        }
        Node **checkpoint = checkpoint_of(node);
        if (checkpoint && node->assumption != ASSUME_NOTHING)
            *checkpoint = earliest[(*checkpoint)->id];
        if (checkpoint)
            is_used[(*checkpoint)->id] = true;
    }
    FOR_EACH_NODE(node, graph->blocks)
        if (node->kind == NODE_CHECKPOINT && !is_used[node->id])
            node_remove(node);
}

static bool is_conversion(const Graph *graph, const Node *node) {
    return node->kind == NODE_OPERATE && node->input_count == 1 && node_effects(graph, node) == NATIVE;
}

// Apart from phis, a node's uses come after it, so a walk backwards has met them all.
static void defer_conversions(Graph *graph) {
    bool *is_needed = BY_NODE(graph, bool);
    FOR_EACH_NODE(phi, graph->blocks)
        for (size_t i = 0; phi->kind == NODE_PHI && i < phi->input_count; i++)
            is_needed[input(phi, i)->id] = true;
    for (uint32_t order = graph->blocks.count; order-- > 0;) {
        for (Node *node = graph->blocks.items[order]->last; node; node = node->previous) {
            node->deferred |= !is_needed[node->id] && is_conversion(graph, node);
            bool can_wait = node->deferred || node->kind == NODE_CHECKPOINT || node->kind == NODE_STORE;
            for (size_t i = 0; !can_wait && i < node->input_count; i++)
                is_needed[input(node, i)->id] = true;
        }
    }
}

void pass_exits(Graph *graph) {
    share_checkpoints(graph);
    remove_dead_nodes(graph);
    defer_conversions(graph);
}
