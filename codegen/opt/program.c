#include "codegen/opt/program.h"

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
    FOR_EACH(nest, graph->nests)
        list_callees(c, nest);
}

Batch optimise_program(Optimiser *optimiser, Entry first, Entry last) {
    const IrProgram *ir = optimiser->ir;
    Collector c = {optimiser, .is_listed = memory_allocate_zeroed(ir->functions.count, sizeof(bool))};
    Batch batch = {ir, memory_allocate_zeroed(ir->functions.count, sizeof(Body))};
    for (uint32_t entry = first; entry <= last; entry++)
        list_function(&c, entry);
    for (; batch.count < c.functions.count; batch.count++) {
        Unit unit = {c.functions.items[batch.count], WHOLE_FUNCTION};
        Body *body = &batch.bodies[batch.count];
        *body = (Body){optimise(optimiser, unit, EFFORT_FULL, FALLBACK_NONE),
                       .is_entered = unit.function < ENTRY_COUNT};
        list_callees(&c, body->graph);
    }
    free(c.functions.items);
    free(c.is_listed);
    return batch;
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
