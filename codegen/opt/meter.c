// Meter: quick code counts its own work, so that the tiering can tell when it deserves the full treatment.
//
// A meter in a loop is also a check, which fails once better code exists. The interpreter then takes
// over, and enters that code.
#include "codegen/opt/check.h"
#include "codegen/opt/flow.h"
#include "codegen/opt/optimiser.h"

// How many nodes run for each run of the block, in its own loop but not in those inside that.
static uint32_t work_for_each_run(const Graph *graph, const Block *start) {
    static const uint32_t MOST = 1 << 20;
    double work = 0;
    FOR_EACH_NODE(node, graph->blocks)
        if (node->block->loop == start->loop && node->kind != NODE_CHECKPOINT && node->kind != NODE_PHI)
            work += node->block->frequency;
    work /= start->frequency > 1 ? start->frequency : 1;
    return work < MOST ? (uint32_t)work + 1 : MOST;
}

static void add_meter(Graph *graph, Block *block) {
    Node *place = block->first;
    while (place->kind == NODE_PHI || place->kind == NODE_PARAMETER || place->kind == NODE_CHECKPOINT ||
           place->deferred)
        place = place->next;
    Node *meter = node_new(graph, NODE_METER, STORAGE_BOOL, 0, NULL);
    meter->index = work_for_each_run(graph, block);
    meter->origin = place->origin;
    node_insert_before(place, meter);

    place = block->last;
    while (place != meter && !checkpoint_before(graph, place))
        place = place->previous;
    if (block_heads_loop(block) && place != meter)
        check_that(graph, (Guess){place, meter, ASSUME_NOTHING}, meter, meter);
}

void pass_meter(Graph *graph) {
    if (graph->effort != EFFORT_QUICK || !graph->has_profile)
        return;
    add_meter(graph, graph->blocks.items[0]);
    FOR_EACH(loop, graph->loops)
        add_meter(graph, loop->header);
}
