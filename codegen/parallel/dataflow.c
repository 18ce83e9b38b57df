#include "codegen/parallel/dataflow.h"

#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/utils/build.h"
#include "codegen/opt/utils/dead_code.h"

// Webs. Each read is followed backwards to the writes that it may see, and united with them.

// The search for one location.
typedef struct WebSearch {
    Dataflow *flow;
    const bool *included;
    LocationAccess **last_in;   // by block
    LocationAccess **wanted_by; // by block: a read that has been followed to its start
} WebSearch;

Web *access_web(const LocationAccess *access) {
    Web *web = access->web;
    while (web->parent != web)
        web = web->parent = web->parent->parent;
    return web;
}

static void unite(const LocationAccess *left, const LocationAccess *right) {
    access_web(left)->from_entry |= access_web(right)->from_entry;
    access_web(right)->parent = access_web(left);
}

// Goes back from `seen`, in `block`. A reader with no node stands for the end of the function, and is united
// with nothing: the last writes on different paths are unrelated.
static void trace_back(WebSearch *s, LocationAccess *reader, LocationAccess *seen, const Block *block) {
    for (; seen && seen->node->block == block; seen = seen->earlier) {
        if (seen->use & USE_EMPTIES)
            return;
        seen->is_read |= reader->node != NULL;
        if (reader->node)
            unite(reader, seen);
        else if (seen->use & (USE_WRITES | USE_LOOKS_UP))
            access_web(seen)->reaches_end = true;
        if ((seen->use & USE_REPLACES) || (reader->node && (seen->use & USE_READS)))
            return; // an earlier read is followed back for itself
    }
    if (s->wanted_by[block->id]) {
        unite(reader, s->wanted_by[block->id]);
        return;
    }
    s->wanted_by[block->id] = reader;
    access_web(reader)->from_entry |= block->order == 0;
    FOR_EACH(from, block->predecessors)
        if (!s->included || s->included[from->id])
            trace_back(s, reader, s->last_in[from->id], from);
}

// Returns the location's uses.
static uint8_t solve_location(WebSearch *s, LocationId location) {
    Dataflow *flow = s->flow;
    Graph *graph = flow->graph;
    size_t size = graph->block_count * sizeof(LocationAccess *);
    memset((void *)s->last_in, 0, size);
    for (LocationAccess *access = flow->last[location]; access; access = access->earlier)
        if (!s->last_in[access->node->block->id])
            s->last_in[access->node->block->id] = access;

    unsigned uses = 0;
    memset((void *)s->wanted_by, 0, size);
    for (LocationAccess *access = flow->last[location]; access; access = access->earlier) {
        uses |= access->use & (USE_WRITES | USE_LOOKS_UP);
        if (access->use & USE_READS)
            trace_back(s, access, access->earlier, access->node->block);
    }
    uses |= s->wanted_by[graph->blocks.items[0]->id] ? USE_READS : 0;
    if (flow->is_live) {
        flow->is_live[location] = BY_BLOCK(graph, bool);
        FOR_EACH(block, graph->blocks)
            flow->is_live[location][block->id] = s->wanted_by[block->id];
    }

    const Block *end = graph->blocks.items[graph->blocks.count - 1];
    if (end->last->kind != NODE_RETURN)
        return (uint8_t)uses;
    Web ending = {&ending};
    memset((void *)s->wanted_by, 0, size);
    trace_back(s, &(LocationAccess){.web = &ending}, s->last_in[end->id], end);
    return (uint8_t)(uses | (!ending.from_entry && (uses & USE_WRITES) ? USE_REPLACES : 0));
}

void dataflow_solve(Dataflow *flow, const bool *included) {
    Graph *graph = flow->graph;
    size_t count = location_count(graph->ir);
    flow->last = ARENA_ARRAY(&graph->arena, LocationAccess *, count);
    flow->uses = ARENA_ARRAY(&graph->arena, uint8_t, count);
    FOR_EACH_NODE(node, graph->blocks) {
        if (included && !included[node->block->id])
            continue;
        FOR_EACH_ITEM(access, flow->footprints[node->id]) {
            access->web = ARENA_NEW(&graph->arena, Web);
            access->web->parent = access->web;
            access->earlier = flow->last[access->location];
            flow->last[access->location] = access;
        }
    }
    WebSearch s = {flow, included, BY_BLOCK(graph, LocationAccess *), BY_BLOCK(graph, LocationAccess *)};
    for (LocationId location = 0; location < count; location++)
        if (flow->last[location])
            flow->uses[location] = solve_location(&s, location);
}

// Functions

// The builder numbers the nodes as it meets their instructions.
static void put_in_source_order(Graph *graph) {
    Block **ending_in = BY_NODE(graph, Block *);
    FOR_EACH(block, graph->blocks)
        ending_in[block->last->id] = block;
    for (uint32_t id = 0, order = 0; id < graph->node_count; id++)
        if (ending_in[id]) {
            ending_in[id]->order = order;
            graph->blocks.items[order++] = ending_in[id];
        }
}

static Graph *build_function(ProgramDataflow *program, uint32_t function) {
    Graph *graph = graph_new();
    graph->program = &program->analysis;
    graph->ir = program->analysis.ir;
    graph->unit = (Unit){function, WHOLE_FUNCTION};
    build_unit(graph);
    flow_analyse(graph);
    remove_idle_phis(graph);
    put_in_source_order(graph);
    return graph;
}

static Dataflow *reach(ProgramDataflow *program, uint32_t function);

void dataflow_update(ProgramDataflow *program, Dataflow *flow) {
    flow->footprints = BY_NODE(flow->graph, Footprint);
    FOR_EACH_NODE(node, flow->graph->blocks) {
        const uint8_t *callee = node->kind == NODE_CALL ? reach(program, node->index)->summary : NULL;
        flow->footprints[node->id] = footprint_of(flow->graph, node, callee);
    }
}

// Returns whether the summary has grown. It leaves out the scratch state, which no caller reads afterwards.
static bool summarise(ProgramDataflow *program, Dataflow *flow) {
    dataflow_update(program, flow);
    FOR_EACH_NODE(node, flow->graph->blocks)
        FOR_EACH_ITEM(access, flow->footprints[node->id])
            access->use |= access->use & USE_FORGETS ? USE_READS : 0;
    dataflow_solve(flow, NULL);
    flow->uses[LOCATION_SCRATCH] = flow->uses[LOCATION_TUPLE] = flow->uses[LOCATION_ARGUMENTS] = 0;
    bool grew = false;
    for (LocationId location = 0; location < location_count(flow->graph->ir); location++) {
        grew |= (flow->uses[location] & ~flow->summary[location]) != 0;
        flow->summary[location] |= flow->uses[location];
    }
    return grew;
}

// Callees are summarised before their callers, except where they recurse.
static Dataflow *reach(ProgramDataflow *program, uint32_t function) {
    Dataflow *flow = &program->functions[function];
    program->is_unsettled |= flow->graph && !flow->uses;
    if (!flow->graph) {
        flow->graph = build_function(program, function);
        flow->summary = ARENA_ARRAY(&flow->graph->arena, uint8_t, location_count(flow->graph->ir));
        summarise(program, flow);
    }
    return flow;
}

Dataflow *dataflow_of(ProgramDataflow *program, uint32_t function) {
    Dataflow *flow = reach(program, function);
    while (program->is_unsettled) {
        program->is_unsettled = false;
        for (size_t i = program->analysis.ir->functions.count; i--;) // a callee mostly has the higher number
            if (program->functions[i].graph && summarise(program, &program->functions[i]))
                program->is_unsettled = true;
    }
    return flow;
}

ProgramDataflow program_dataflow_new(const IrProgram *ir) {
    return (ProgramDataflow){program_analyse(ir, NULL),
                             memory_allocate_zeroed(ir->functions.count, sizeof(Dataflow))};
}

void program_dataflow_free(ProgramDataflow *program) {
    for (size_t i = 0; i < program->analysis.ir->functions.count; i++)
        if (program->functions[i].graph)
            graph_free(program->functions[i].graph);
    free(program->functions);
    arena_free(&program->analysis.arena);
}
