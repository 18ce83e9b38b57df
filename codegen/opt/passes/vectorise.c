// Vectorise: marks the loops that LLVM is to run several iterations at a time.
//
// Needs `claim` to have made the iterations independent, and the passes since to have left nothing in the
// loop but machine instructions. No other loop goes through LLVM's vectorisers, which are slow to find
// that they cannot help.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"

static bool is_plain(const Graph *graph, const Node *node) {
    return node->kind != NODE_GUARD &&
           (node->kind != NODE_OPERATE || node->rematerialised || (node_effects(graph, node) & NATIVE));
}

// A sum along an array must keep its order, but is then so short that counting the iterations is much of it.
static bool is_worth_unrolling(const Graph *graph, const Loop *loop) {
    enum { LARGEST = 24 };
    bool loads = false;
    FOR_EACH_NODE(node, loop->blocks) {
        if (!is_plain(graph, node) || node->kind == NODE_CALL)
            return false;
        loads |= node_is(node, OP_load_cell);
    }
    return loads && loop->innermost && loop->blocks.count <= 2 && loop_size(loop) <= LARGEST;
}

void pass_vectorise(Graph *graph) {
    FOR_EACH(loop, graph->loops) {
        Block *header = loop->header;
        header->vectorise = header->is_unguarded;
        FOR_EACH_NODE(node, loop->blocks) {
            if (header->is_unguarded && node_is(node, OP_optional_to_number))
                node->operation = OP_zero_if_unset;
            if (header->vectorise && !is_plain(graph, node)) {
                header->vectorise = false;
                header->obstacle = (Remark){"an operation has no vector form", node->origin.position};
            }
        }
        header->unroll = !header->vectorise && is_worth_unrolling(graph, loop);
    }
}
