// Vectorise: marks the loops that LLVM is to run several turns at a time.
//
// Needs `claim` to have made the turns independent, and the passes since to have left nothing in the
// loop but machine instructions. No other loop goes through LLVM's vectorisers, which are slow to find
// that they cannot help.
#include "codegen/opt/optimiser.h"

static bool is_plain(const Graph *graph, const Node *node) {
    return node->kind != NODE_CHECK &&
           (node->kind != NODE_OPERATE || node->deferred || (node_effects(graph, node) & NATIVE));
}

void pass_vectorise(Graph *graph) {
    FOR_EACH(loop, graph->loops) {
        Block *header = loop->header;
        header->vectorise = header->is_unchecked;
        FOR_EACH_NODE(node, loop->blocks) {
            if (header->is_unchecked && node_is(node, OP_optional_to_number))
                node->operation = OP_zero_if_unset;
            if (header->vectorise && !is_plain(graph, node)) {
                header->vectorise = false;
                header->obstacle = (Obstacle){"an operation has no vector form", node->origin.position};
            }
        }
    }
}
