#include "codegen/parallel/rules.h"

#include "codegen/opt/analysis/flow.h"

#include <assert.h>

// The function for one record

static void append(IrFunction *function, Instruction instruction) {
    if (instruction.kind == IR_LABEL)
        function->labels.items[instruction.target].instruction = (uint32_t)function->code.count;
    VECTOR_PUSH(function->code, instruction);
}

// Copies one iteration of the record loop. The path of `exit` and `nextfile` becomes a write of the unwinding
// state, so that staging makes a worker stop there. The ordinary loop deals with the rest.
static void extract_record(Rules *rules, const IrProgram *ir) {
    const RecordLoop *loop = &ir->record_loop;
    const IrFunction *source = ir->functions.items[loop->function];
    IrFunction *copy = &rules->function;
    *copy = (IrFunction){.name = source->name, .position = source->position, .runs_once = source->runs_once};
    VECTOR_APPEND(copy->registers, source->registers);
    VECTOR_APPEND(copy->labels, source->labels);
    assert(copy->labels.items);
    VECTOR_APPEND(copy->arguments, source->arguments);
    for (size_t at = ir_label_instruction(source, loop->rules);
         at <= ir_label_instruction(source, loop->unwind); at++)
        append(copy, source->code.items[at]);
    rules->length = copy->code.count;

    Ref unwinding = ref_to(SPACE_LOCAL, copy->registers.count);
    VECTOR_PUSH(copy->registers, (Register){NULL, STORAGE_INTEGER});
    append(copy, (Instruction){IR_OPERATE, OP_unwinding, .result = unwinding});
    append(copy, (Instruction){IR_OPERATE, OP_set_unwinding, .operands = {unwinding}});
    append(copy, (Instruction){IR_LABEL, .target = loop->next});
    append(copy, (Instruction){IR_RETURN});
}

// What lasts from one record to the next

static void note_reads(Rules *rules, uint32_t function) {
    const uint8_t *summary = dataflow_of(&rules->program, function)->summary;
    for (LocationId location = 0; location < location_count(&rules->ir); location++)
        if (location <= LOCATION_MATCH || location >= FIRST_GLOBAL_LOCATION)
            rules->outlives[location] |= summary[location] & USE_READS;
}

static void note_calls(Rules *rules, const IrFunction *function, size_t first, size_t end) {
    for (const Instruction *at = function->code.items + first; at < function->code.items + end; at++)
        if (at->kind == IR_CALL)
            note_reads(rules, at->function);
}

// What the rules may read of earlier records, and what may be read once they return or move to another file.
static void find_outliving_locations(Rules *rules) {
    const IrProgram *ir = &rules->ir;
    rules->outlives = ARENA_ARRAY(&rules->graph->arena, bool, location_count(ir));
    note_reads(rules, rules->graph->unit.function);
    rules->outlives[LOCATION_RECORD] = false;

    const IrFunction *loop = ir->functions.items[ir->record_loop.function];
    note_calls(rules, loop, 0, ir_label_instruction(loop, ir->record_loop.rules));
    const IrFunction *run = ir->functions.items[ENTRY_RUN];
    size_t after = run->code.count;
    while (run->code.items[after - 1].kind != IR_CALL ||
           run->code.items[after - 1].function != ir->record_loop.function)
        after--;
    note_calls(rules, run, after, run->code.count);
    note_reads(rules, ENTRY_DISPATCH);
}

// Splitting live ranges. A worker sends the main thread each value that it assigns to a global of interest.
// In `for (...) t += $i; total += t` that would be on every iteration, and what a call assigns could not be
// sent at all. So after a loop or a call, `t = t` gives one place from which to send the final value.

static void assign_to_itself(Graph *graph, LocationId location, Node *place) {
    if (location < FIRST_GLOBAL_LOCATION || global_is_fixed(graph->ir, location - FIRST_GLOBAL_LOCATION))
        return;
    uint32_t global = location - FIRST_GLOBAL_LOCATION;
    Node *load = node_new(graph, NODE_LOAD, graph->ir->globals.items[global].storage, 0, NULL);
    Node *store = node_new(graph, NODE_STORE, STORAGE_VOID, 1, &load);
    load->index = store->index = global;
    load->origin = store->origin = place->origin;
    node_insert_before(place, load);
    node_insert_before(place, store);
}

static bool is_written_in(const Dataflow *flow, LocationId location, const Loop *loop) {
    for (const LocationAccess *access = flow->last[location]; access; access = access->earlier)
        if ((access->use & USE_WRITES) && loop_holds(loop, access->node->block))
            return true;
    return false;
}

// The outermost loop that some edge into the block leaves, or NULL.
static const Loop *loop_left_for(const Block *block) {
    const Loop *left = NULL;
    FOR_EACH(from, block->predecessors)
        for (const Loop *loop = from->loop; loop && !loop_holds(loop, block); loop = loop->parent)
            left = loop;
    return left;
}

static void split_live_ranges(Rules *rules) {
    Graph *graph = rules->graph;
    Dataflow *flow = rules->flow;
    flow->is_live = ARENA_ARRAY(&graph->arena, bool *, location_count(graph->ir));
    dataflow_update(&rules->program, flow);
    dataflow_solve(flow, NULL);
    FOR_EACH_NODE(node, graph->blocks)
        if (node->kind == NODE_CALL)
            FOR_EACH_ITEM(access, flow->footprints[node->id])
                if ((access->use & USE_WRITES) && access->is_read)
                    assign_to_itself(graph, access->location, node->next);
    FOR_EACH(block, graph->blocks) {
        const Loop *loop = loop_left_for(block);
        Node *place = block->first;
        while (place->kind == NODE_PHI)
            place = place->next;
        for (LocationId location = 0; loop && location < location_count(graph->ir); location++)
            if (is_written_in(flow, location, loop) && flow->is_live[location][block->id])
                assign_to_itself(graph, location, place);
    }
    flow->is_live = NULL;
    dataflow_update(&rules->program, flow);
}

void rules_build(Rules *rules, const IrProgram *ir) {
    *rules = (Rules){*ir};
    extract_record(rules, ir);
    memset(&rules->ir.functions, 0, sizeof rules->ir.functions);
    VECTOR_APPEND(rules->ir.functions, ir->functions);
    VECTOR_PUSH(rules->ir.functions, &rules->function);
    rules->program = program_dataflow_new(&rules->ir);
    rules->flow = dataflow_of(&rules->program, (uint32_t)ir->functions.count);
    rules->graph = rules->flow->graph;
    rules->marks = BY_BLOCK(rules->graph, uint8_t);
    find_outliving_locations(rules);
    split_live_ranges(rules);
}

void rules_release(Rules *rules) {
    program_dataflow_free(&rules->program);
    ir_function_free(&rules->function);
    free((void *)rules->ir.functions.items);
}

// Control

void mark_blocks_before(const Block *block, bool *marks) {
    FOR_EACH(from, block->predecessors) {
        if (!marks[from->id]) {
            marks[from->id] = true;
            mark_blocks_before(from, marks);
        }
    }
}

bool rules_cut(Rules *rules, const bool *stops) {
    Graph *graph = rules->graph;
    const Block *end = graph->blocks.items[graph->blocks.count - 1];
    bool *has_stop = BY_BLOCK(graph, bool);
    bool *reaches_end = BY_BLOCK(graph, bool); // or has a stop, which ends the search
    FOR_EACH_NODE(node, graph->blocks)
        reaches_end[node->block->id] = has_stop[node->block->id] |= stops[node->id];
    if (end->last->kind == NODE_RETURN && !has_stop[end->id]) {
        reaches_end[end->id] = true;
        mark_blocks_before(end, reaches_end);
    }

    rules->is_live = BY_BLOCK(graph, bool);
    rules->live.count = 0;
    FOR_EACH(block, graph->blocks) {
        bool is_reached = block->order == 0;
        FOR_EACH(from, block->predecessors)
            is_reached |= rules->is_live[from->id];
        rules->is_live[block->id] = is_reached && reaches_end[block->id] && !has_stop[block->id];
        if (rules->is_live[block->id])
            LIST_PUSH(graph, rules->live, block);
    }
    if (rules->live.count)
        dataflow_solve(rules->flow, rules->is_live);
    return rules->live.count;
}

Block *rules_doomed_side(const Rules *rules, const Block *block) {
    for (size_t edge = 0; edge < block_successor_count(block); edge++)
        if (!rules->is_live[block->successors[edge]->id])
            return block->successors[edge];
    return NULL;
}

// Finds the branch's post-dominator. Only a loop's last edge goes backwards, so advancing the pending block
// that comes first in order brings the paths together.
Block *rules_find_region(Rules *rules, const Block *branch) {
    enum { UNSEEN, PENDING, PASSED };
    uint8_t *marks = memset(rules->marks, UNSEEN, rules->graph->blocks.count); // by order
    uint32_t earliest = UINT32_MAX;
    size_t pending = 0;
    rules->region.count = 0;
    for (const Block *block = branch;;) {
        for (size_t edge = 0; edge < block_successor_count(block); edge++) {
            const Block *next = block->successors[edge];
            if (!rules->is_live[next->id] || marks[next->order] != UNSEEN)
                continue;
            marks[next->order] = PENDING;
            pending++;
            earliest = next->order < earliest ? next->order : earliest;
        }
        while (marks[earliest] != PENDING)
            earliest++;
        Block *next = rules->graph->blocks.items[earliest];
        if (--pending == 0 && earliest > branch->order)
            return next;
        marks[earliest] = PASSED;
        LIST_PUSH(rules->graph, rules->region, next);
        block = next;
    }
}
