// Hotness counters: quick code counts its own work, so that the tiering can tell when it deserves the full
// tier.
//
// A counter in a loop is also a guard, which fails once better code exists. The interpreter then takes
// over, and enters that code.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/analysis/program.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

// How many nodes run for each run of the block, in its own loop but not in those inside that.
static uint32_t work_for_each_run(const Graph *graph, const Block *start) {
    static const uint32_t MOST = 1 << 20;
    double work = 0;
    FOR_EACH_NODE(node, graph->blocks)
        if (node->block->loop == start->loop && node->kind != NODE_SNAPSHOT && node->kind != NODE_PHI)
            work += node->block->frequency;
    work /= start->frequency > 1 ? start->frequency : 1;
    return work < MOST ? (uint32_t)work + 1 : MOST;
}

static void add_counter(Graph *graph, Block *block) {
    Node *place = block->first;
    while (place->kind == NODE_PHI || place->kind == NODE_PARAMETER || place->kind == NODE_SNAPSHOT ||
           place->rematerialised)
        place = place->next;
    uint32_t work = work_for_each_run(graph, block);
    Node *counter = node_new_before(graph, place, NODE_HOTNESS, STORAGE_BOOL, 0, NULL);
    counter->index = work;

    place = block->last;
    while (place != counter && !snapshot_before(graph, place))
        place = place->previous;
    if (block_heads_loop(block) && place != counter)
        guard_that(graph, (Speculation){place, counter, ASSUME_NOTHING}, counter, counter);
}

void pass_hotness(Graph *graph) {
    if (graph->tier != TIER_QUICK || graph->program->is_ahead_of_time)
        return;
    add_counter(graph, graph->blocks.items[0]);
    FOR_EACH(loop, graph->loops)
        add_counter(graph, loop->header);
}
