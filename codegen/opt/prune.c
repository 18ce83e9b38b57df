// Prune: a way that a branch has never gone becomes a side exit, so the code behind it is not compiled.
//
// Needs a profile. Leaves fewer joins, and so tighter types and longer straight runs for every later pass.
#include "codegen/opt/check.h"
#include "codegen/opt/optimiser.h"

// Compiling this many plain nodes costs less than the risk of compiling the unit again.
enum { MOST_NODES_KEPT = 8 };

// Whether the block does next to nothing before it rejoins code that has run.
static bool is_slight(const Block *block) {
    size_t count = 0;
    for (const Node *node = block->first; node; node = node->next) {
        bool is_native = node->kind == NODE_OPERATE && (operation_table[node->operation].effects & NATIVE);
        if (node->kind == NODE_CALL || (node->kind == NODE_OPERATE && !is_native))
            return false;
        count += is_native || node->kind == NODE_STORE;
    }
    return count <= MOST_NODES_KEPT && block->last->kind == NODE_JUMP && block->successors[0]->frequency > 0;
}

static bool ends_unit(const Block *block) {
    return block->last->kind == NODE_EXIT;
}

static void prune_way(Graph *graph, Node *branch, size_t way) {
    Block *target = branch->block->successors[way];
    if (branch->counts[way] > 0 || branch->counts[!way] == 0 || target->frequency > 0 || is_slight(target) ||
        ends_unit(target) || !can_assume(graph, branch, ASSUME_COLD))
        return;
    Node *checkpoint = checkpoint_before(graph, branch);
    Node *exit = node_new(graph, NODE_EXIT, STORAGE_VOID, 1, &checkpoint);
    exit->assumption = ASSUME_COLD;
    exit->origin = branch->origin;
    Block *cold = block_new(graph, "cold", 0);
    node_append(cold, exit);
    block_unlink(branch->block, way);
    block_link(graph, branch->block, way, cold);
}

void pass_prune(Graph *graph) {
    FOR_EACH(block, graph->blocks)
        for (size_t way = 0; block->last && block->last->kind == NODE_BRANCH && way < 2; way++)
            prune_way(graph, block->last, way);
}
