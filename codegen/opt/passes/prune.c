// Prune: an edge that a branch has never taken becomes a side exit, so the code behind it is not compiled.
//
// Needs a profile. Leaves fewer joins, and so tighter types and longer straight runs for every later pass.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

// Code that has never run is kept if it is this small, since compiling it costs less than the risk of having
// to compile the unit again. What follows a loop is sure to run in the end, so more of that is kept.
enum { MOST_KEPT = 8, MOST_KEPT_AFTER_LOOP = 60, HELPER_SIZE = 9 };

static int size_of(const Node *node) {
    if (node->kind == NODE_OPERATE)
        return operation_table[node->operation].effects & NATIVE ? 1 : HELPER_SIZE;
    return node->kind == NODE_CALL ? HELPER_SIZE : node->kind == NODE_STORE || node->kind >= NODE_JUMP;
}

// What is left of the allowance after all the code from the block on that has never run.
static int spend_on_cold_code(const Block *block, int allowance) {
    if (!block || block->frequency > 0)
        return allowance;
    for (const Node *node = block->first; node && allowance >= 0; node = node->next)
        allowance -= size_of(node);
    for (size_t edge = 0; edge < COUNT_OF(block->successors) && allowance >= 0; edge++)
        allowance = spend_on_cold_code(block->successors[edge], allowance);
    return allowance;
}

static bool is_slight(const Node *branch, const Block *target) {
    const Loop *loop = branch->block->loop;
    bool ends_loop = loop && branch->block == loop->header && !loop_holds(loop, target);
    return spend_on_cold_code(target, ends_loop ? MOST_KEPT_AFTER_LOOP : MOST_KEPT) >= 0;
}

static bool ends_unit(const Block *block) {
    return block->last->kind == NODE_EXIT;
}

static void prune_edge(Graph *graph, Node *branch, size_t edge) {
    Block *target = branch->block->successors[edge];
    if (branch->counts[edge] > 0 || branch->counts[!edge] == 0 || is_slight(branch, target) ||
        ends_unit(target) || !can_assume(graph, branch, ASSUME_COLD))
        return;
    Node *snapshot = snapshot_before(graph, branch);
    Node *exit = node_new(graph, NODE_EXIT, STORAGE_VOID, 1, &snapshot);
    exit->assumption = ASSUME_COLD;
    exit->origin = branch->origin;
    Block *cold = block_new(graph, "cold", 0);
    node_append(cold, exit);
    block_unlink(graph, branch->block, edge);
    block_link(graph, branch->block, edge, cold);
}

void pass_prune(Graph *graph) {
    FOR_EACH(block, graph->blocks)
        for (size_t edge = 0; block->last && block->last->kind == NODE_BRANCH && edge < 2; edge++)
            prune_edge(graph, block->last, edge);
}
