#include "codegen/opt/program.h"

#include "codegen/opt/graph/dump.h"

#include <assert.h>

// A body that is yet to be optimised.
typedef struct Request {
    Unit unit;
    bool speculates, is_entered;
} Request;

typedef struct Collector {
    const IrProgram *ir;
    VECTOR(Request) requests;
    size_t *request_for; // by function: one more than the index of its own request, or 0
    bool *is_resumed;    // by function: a side exit may leave the interpreter to finish it
} Collector;

static void request_function(Collector *c, uint32_t function, bool is_entered) {
    if (!c->request_for[function]) {
        VECTOR_PUSH(c->requests, (Request){{function, WHOLE_FUNCTION}, true});
        c->request_for[function] = c->requests.count;
    }
    assert(c->requests.items);
    c->requests.items[c->request_for[function] - 1].is_entered |= is_entered;
}

static void request_roots(Collector *c, Purpose purpose) {
    for (uint32_t entry = 0; entry < ENTRY_COUNT; entry++)
        if (purpose != PURPOSE_JIT || (!c->ir->plan_count && (entry == ENTRY_RUN || entry == ENTRY_DISPATCH)))
            request_function(c, entry, true);
    for (size_t plan = 0; plan < c->ir->plan_count; plan++)
        for (PlanTask task = 0; task < TASK_COUNT; task++)
            request_function(c, c->ir->plans[plan].tasks[task], true);
}

// The interpreter must find code for each loop and each call that it meets in the function.
static void request_reentry_points(Collector *c, uint32_t number) {
    const IrFunction *function = c->ir->functions.items[number];
    for (uint32_t at = 0; at < function->code.count && !c->is_resumed[number]; at++) {
        if (function->code.items[at].kind == IR_LOOP)
            VECTOR_PUSH(c->requests, (Request){{number, at}, true, true});
        else if (function->code.items[at].kind == IR_CALL)
            request_function(c, function->code.items[at].function, true);
    }
    c->is_resumed[number] = true;
}

static bool makes_assumptions(const Graph *graph) {
    FOR_EACH_NODE(node, graph->blocks)
        if ((node->kind == NODE_GUARD || node->kind == NODE_EXIT) && node->assumption != ASSUME_NOTHING)
            return true;
    return false;
}

static Body optimise_request(Collector *c, Optimiser *optimiser, Request request, Purpose purpose) {
    Graph *graph = optimise(optimiser, request.unit, TIER_FULL, request.speculates);
    FOR_EACH_NODE(node, graph->blocks)
        if (node->kind == NODE_CALL)
            request_function(c, node->index, false);
    // A section such as BEGIN is seldom entered, so only its loops need fallbacks.
    bool is_replaceable =
        purpose != PURPOSE_READING && makes_assumptions(graph) && !unit_runs_once(c->ir, request.unit);
    if (purpose == PURPOSE_EXECUTABLE) {
        if (is_replaceable)
            VECTOR_PUSH(c->requests, (Request){request.unit, false, true});
        FOR_EACH(snapshot, graph->exits)
            for (const Frame *frame = snapshot->places.frame; frame; frame = frame->caller)
                request_reentry_points(c, frame->function);
    }
    return (Body){graph,
                  .is_direct = request.speculates && request.unit.loop == WHOLE_FUNCTION && !is_replaceable};
}

Batch optimise_program(Optimiser *optimiser, Purpose purpose) {
    const IrProgram *ir = optimiser->program.ir;
    Collector c = {ir, .request_for = memory_allocate_zeroed(ir->functions.count, sizeof(size_t)),
                   .is_resumed = memory_allocate_zeroed(ir->functions.count, sizeof(bool))};
    request_roots(&c, purpose);
    size_t root_count = c.requests.count;
    VECTOR(Body) bodies = {0};
    for (size_t i = 0; i < c.requests.count; i++)
        VECTOR_PUSH(bodies, optimise_request(&c, optimiser, c.requests.items[i], purpose));
    for (size_t i = 0; i < bodies.count; i++)
        bodies.items[i].is_entered = c.requests.items[i].is_entered || !bodies.items[i].is_direct;
    free(c.requests.items);
    free(c.request_for);
    free(c.is_resumed);
    return (Batch){ir, bodies.items, bodies.count, root_count};
}

void batch_free(Batch *batch) {
    for (size_t i = 0; i < batch->count; i++)
        graph_free(batch->bodies[i].graph);
    free(batch->bodies);
}

void batch_dump(const Batch *batch, FILE *out) {
    for (size_t i = batch->root_count; i < batch->count; i++)
        graph_dump(batch->bodies[i].graph, out);
}
