#include "codegen/opt/program.h"

#include "codegen/opt/graph/dump.h"

typedef struct Collector {
    Optimiser *optimiser;
    VECTOR(uint32_t) functions;
    bool *is_listed;
} Collector;

static void list_function(Collector *c, uint32_t function) {
    if (!c->is_listed[function])
        VECTOR_PUSH(c->functions, function);
    c->is_listed[function] = true;
}

static void list_callees(Collector *c, const Graph *graph) {
    FOR_EACH_NODE(node, graph->blocks)
        if (node->kind == NODE_CALL)
            list_function(c, node->index);
}

static Batch optimise_from(Optimiser *optimiser, uint32_t first_entry, uint32_t end_entry) {
    const IrProgram *ir = optimiser->program.ir;
    Collector c = {optimiser, .is_listed = memory_allocate_zeroed(ir->functions.count, sizeof(bool))};
    Batch batch = {ir, memory_allocate_zeroed(ir->functions.count, sizeof(Body))};
    for (uint32_t entry = first_entry; entry < end_entry; entry++)
        list_function(&c, entry);
    for (size_t plan = 0; plan < ir->plan_count; plan++)
        for (PlanTask task = 0; task < TASK_COUNT; task++)
            list_function(&c, ir->plans[plan].tasks[task]);
    size_t entered = c.functions.count;
    for (; batch.count < c.functions.count; batch.count++) {
        Unit unit = {c.functions.items[batch.count], WHOLE_FUNCTION};
        Body *body = &batch.bodies[batch.count];
        *body = (Body){optimise(optimiser, unit, TIER_FULL, false), .is_entered = batch.count < entered};
        list_callees(&c, body->graph);
    }
    free(c.functions.items);
    free(c.is_listed);
    return batch;
}

Batch optimise_program(Optimiser *optimiser, Entry first, Entry last) {
    return optimise_from(optimiser, first, last + 1);
}

Batch optimise_plans(Optimiser *optimiser) {
    return optimise_from(optimiser, 0, 0);
}

void batch_free(Batch *batch) {
    for (size_t i = 0; i < batch->count; i++)
        if (batch->bodies[i].graph)
            graph_free(batch->bodies[i].graph);
    free(batch->bodies);
}

void batch_dump(const Batch *batch, FILE *out) {
    for (size_t i = 0; i < batch->count; i++)
        if (!batch->bodies[i].is_entered)
            graph_dump(batch->bodies[i].graph, out);
}
