#include "codegen/parallel/emit.h"

#include "codegen/ir/element.h"

typedef struct Emitter {
    IrProgram *ir;
    const Staging *staging;
    Rules *rules;
    uint32_t *copies; // for each of the program's functions, the number of the workers' copy, or 0
} Emitter;

// A function that is being written: one side of the rules, or a worker's copy of a function that they call.
typedef struct Slice {
    Emitter *e;
    Writer w;
    const Dataflow *flow;
    const NodeStage *stages; // in a copy, every node is early
    bool is_worker;
    Label top;                 // of the loop over records
    const Node *diverted_from; // the buffer, if the last node was diverted
    Ref open_text;             // the worker's log, while it is
} Slice;

static Ref integer_constant(Writer *w, int64_t integer) {
    return writer_constant(w, STORAGE_INTEGER, (Slot){.integer = integer});
}

static void branch(Writer *w, Ref condition, Label then, Label otherwise) {
    writer_add(w, (Instruction){IR_BRANCH, .condition = condition, .target = then, .otherwise = otherwise});
}

// Runs a node as it is. An assignment may have been made already, by the operation before it.
static void execute(Writer *w, const Node *node) {
    Instruction instruction = writer_translate(w, node);
    if (node->kind != NODE_STORE || !ref_equal(instruction.result, instruction.operands[0]))
        writer_add(w, instruction);
}

// What a worker runs: the early part, and the functions that it calls

static void stop(Writer *w) {
    WRITE(w, OP_stop_work, NO_REF);
    writer_leave(w, w->leave, NO_REF);
}

static void stop_if(Writer *w, Ref condition, bool truth) {
    Label stops = writer_new_label(w, "stop");
    Label goes_on = writer_new_label(w, "go_on");
    branch(w, condition, truth ? stops : goes_on, truth ? goes_on : stops);
    writer_place(w, stops);
    stop(w);
    writer_place(w, goes_on);
}

static void stop_if_asked(Writer *w) {
    stop_if(w, WRITE(w, OP_must_stop, NO_REF), true);
}

static bool looks_up_table(const Emitter *e, const Node *node) {
    return node_is_lookup(node) && input(node, 0)->kind == NODE_LOAD &&
           e->staging->locations[FIRST_GLOBAL_LOCATION + input(node, 0)->index].is_table;
}

// The table belongs to the main thread, so the worker creates nothing in it, and takes a value of its own.
static void look_up_table(Writer *w, const Node *lookup) {
    Operation peek = element_operation(element_of(lookup->operation).form, ACCESS_PEEK);
    Ref found = writer_operate(w, peek, writer_translate(w, lookup).operands);
    Ref element = WRITE(w, OP_copy_element, found);
    stop_if_asked(w);
    w->refs[lookup->id] = lookup->storage == STORAGE_NUMBER ? WRITE(w, OP_value_to_number, element) : element;
}

static uint32_t copy_for_workers(Emitter *e, uint32_t function);

static void execute_on_worker(Emitter *e, Writer *w, const Node *node) {
    if (looks_up_table(e, node)) {
        look_up_table(w, node);
    } else if (node->kind == NODE_CALL) {
        Instruction call = writer_translate(w, node);
        call.function = copy_for_workers(e, call.function);
        writer_add(w, call);
        stop_if_asked(w); // the callee may have stopped; this also cancels a long recursion
    } else {
        execute(w, node);
    }
}

// Nodes

static void add_early(Slice *s, const Node *node) {
    Writer *w = &s->w;
    bool is_needed = s->stages[node->id].is_needed;
    bool is_sent = is_needed && node->kind != NODE_STORE && !staging_repeats(s->e->staging, node);
    if (s->is_worker && node->kind != NODE_PHI)
        execute_on_worker(s->e, w, node);
    if (s->is_worker && is_sent)
        WRITE(w, operation_for(OP_send_truth, node->storage), writer_ref(w, node));
    if (!s->is_worker && is_sent)
        w->refs[node->id] = WRITE(w, operation_for(OP_receive_truth, node->storage), NO_REF);
    else if (!s->is_worker && is_needed)
        execute(w, node);
}

static void end_text(Slice *s) {
    if (s->diverted_from && s->is_worker)
        WRITE(&s->w, OP_close_text, NO_REF);
    s->diverted_from = NULL;
}

// Consecutive diverted nodes send one text between them, which the main thread appends in one go.
static void add_diverted(Slice *s, const Node *node) {
    Writer *w = &s->w;
    if (s->diverted_from != input(node, 0)) {
        end_text(s);
        s->diverted_from = input(node, 0);
        if (s->is_worker)
            s->open_text = WRITE(w, OP_open_text, NO_REF);
        else
            WRITE(w, OP_put_text, writer_ref(w, input(node, 0)), WRITE(w, OP_receive_text, NO_REF));
    }
    if (s->is_worker) {
        w->refs[input(node, 0)->id] = s->open_text;
        execute(w, node);
    }
}

// The worker sends a tuple that it has built for a late node, and gives notice of a key that it knows.
static void share_subscript(Slice *s, const Node *node) {
    const Staging *staging = s->e->staging;
    Writer *w = &s->w;
    if (node->kind != NODE_OPERATE || !node->input_count)
        return;
    int64_t global = input(node, 0)->kind == NODE_LOAD ? (int64_t)input(node, 0)->index : -1;
    if (staging_worker_has(staging, node, LOCATION_TUPLE))
        WRITE(w, s->is_worker ? OP_send_tuple : OP_receive_tuple,
              s->is_worker ? integer_constant(w, global) : NO_REF);

    Operation form = element_of(node->operation).form;
    if (!s->is_worker || global < 0 || (form != OP_cell_text && form != OP_cell_value))
        return;
    const Node *key = input(node, 1);
    if (node_is_operand(w->graph, key)
            ? key->kind == NODE_LOAD && staging_worker_has(staging, node, FIRST_GLOBAL_LOCATION + key->index)
            : s->stages[key->id].side == SIDE_EARLY)
        WRITE(w, form == OP_cell_text ? OP_notice_text : OP_notice_value, integer_constant(w, global),
              writer_ref(w, key));
}

static bool is_rules(const Slice *s) {
    return s->flow == s->e->rules->flow;
}

// A side that has nothing to do with a branch goes straight to where its paths meet.
static void add_branch(Slice *s, const Block *block) {
    Writer *w = &s->w;
    Block *const *next = block->successors;
    const Node *condition = input(block->last, 0);
    const Block *doomed = is_rules(s) ? rules_doomed_side(s->e->rules, block) : NULL;
    if (doomed) {
        if (s->is_worker)
            stop_if(w, writer_ref(w, condition), doomed == next[0]);
        writer_jump(w, block, next[doomed == next[0]]);
    } else if (s->is_worker ? s->stages[block->last->id].side == SIDE_EARLY
                            : s->stages[block->last->id].is_needed) {
        Label then = writer_edge(w, block, next[0]);
        branch(w, writer_ref(w, condition), then, writer_edge(w, block, next[1]));
    } else {
        writer_jump(w, block, rules_find_region(s->e->rules, block));
    }
}

static void add_node(Slice *s, const Node *node) {
    Writer *w = &s->w;
    const Block *block = node->block;
    NodeStage stage = s->stages[node->id];
    // A node that writes nothing to the log lets an open text stay open.
    bool is_silent = !stage.is_needed && node->kind != NODE_CALL && node != block->last;
    if (stage.side != SIDE_DIVERTED && !is_silent)
        end_text(s);

    if (node->kind == NODE_JUMP) {
        if (s->is_worker && block->successors[0]->order <= block->order)
            stop_if_asked(w);
        writer_jump(w, block, block->successors[0]);
    } else if (node->kind == NODE_BRANCH) {
        add_branch(s, block);
    } else if (node->kind == NODE_RETURN) {
        writer_leave(w, is_rules(s) ? s->top : w->leave,
                     node->input_count ? writer_ref(w, input(node, 0)) : NO_REF);
    } else if (node_is_release(node)) {
        writer_release(w, input(node, 0));
    } else if (stage.side == SIDE_EARLY) {
        add_early(s, node);
    } else if (stage.side == SIDE_DIVERTED) {
        add_diverted(s, node);
    } else if (node->kind != NODE_PHI) {
        share_subscript(s, node);
        if (!s->is_worker)
            execute(w, node);
    }
}

// Functions

// The rules have been cut before each stop. In a function that they call, the worker stops at the node
// itself.
static void add_block(Slice *s, const Block *block) {
    FOR_EACH_PHI(phi, block)
        if (s->is_worker == (s->stages[phi->id].side == SIDE_EARLY))
            writer_ref(&s->w, phi);
    if (!writer_enter(&s->w, block))
        return;
    FOR_EACH_NODE_OF(node, block) {
        if (!is_rules(s) && node->kind != NODE_CALL &&
            footprint_leaves_the_rules(s->flow->footprints[node->id])) {
            stop(&s->w);
            return;
        }
        if (node->kind != NODE_PARAMETER && !node_is_operand(s->w.graph, node))
            add_node(s, node);
    }
}

static uint32_t copy_for_workers(Emitter *e, uint32_t function) {
    if (e->copies[function])
        return e->copies[function];
    const Dataflow *flow = &e->rules->program.functions[function];
    Slice s = {e, writer_start(e->ir, flow->graph, "early"), flow, BY_NODE(flow->graph, NodeStage),
               .is_worker = true};
    e->copies[function] = s.w.number;
    FOR_EACH(block, flow->graph->blocks)
        add_block(&s, block);
    return writer_finish(&s.w);
}

// Takes the next record. Its log starts with its number if the worker skips some, and then perhaps its text.
static void add_record_prologue(Slice *s) {
    Writer *w = &s->w;
    bool skips = s->e->ir->record_loop.skips;
    Label heading = writer_new_label(w, "heading");
    s->top = writer_new_label(w, "record");
    writer_place(w, s->top);
    Ref more = s->is_worker
                   ? WRITE(w, OP_take_record, writer_constant(w, STORAGE_BOOL, (Slot){.truth = skips}))
                   : WRITE(w, OP_next_record, NO_REF);
    branch(w, more, heading, w->leave);
    writer_place(w, heading);
    if (skips && s->is_worker && s->e->staging->has_late_part)
        WRITE(w, OP_send_integer, WRITE(w, OP_get_nr, NO_REF));
    else if (skips && !s->is_worker)
        WRITE(w, OP_skip_to_record, WRITE(w, OP_receive_integer, NO_REF));
    if (s->e->staging->sends_record)
        WRITE(w, s->is_worker ? OP_send_record : OP_receive_record, NO_REF);
}

static uint32_t emit_half(Emitter *e, bool is_worker) {
    Slice s = {e, writer_start(e->ir, e->rules->graph, is_worker ? "early" : "late"), e->rules->flow,
               e->staging->nodes, is_worker};
    if (is_worker || e->staging->has_late_part) {
        add_record_prologue(&s);
        FOR_EACH(block, e->rules->live)
            add_block(&s, block);
    }
    return writer_finish(&s.w);
}

// Literals are not imported, since each worker has made its own.
static uint32_t emit_import(Emitter *e) {
    Writer w = writer_start(e->ir, e->rules->graph, "import");
    for (uint32_t index = 0; index < e->ir->globals.count; index++) {
        const Register *global = &e->ir->globals.items[index];
        const LocationAccess *access = e->rules->flow->last[FIRST_GLOBAL_LOCATION + index];
        while (access && e->staging->nodes[access->node->id].side == SIDE_LATE)
            access = access->earlier;
        if (access && staging_is_invariant(e->staging, access->location) && !global->is_literal)
            WRITE(&w, OP_import_global, integer_constant(&w, index), integer_constant(&w, global->storage));
    }
    return writer_finish(&w);
}

IrPlan emit_plan(IrProgram *ir, const Staging *staging) {
    Emitter e = {ir, staging, staging->rules, memory_allocate_zeroed(ir->functions.count, sizeof(uint32_t))};
    IrPlan plan;
    plan.tasks[TASK_IMPORT] = emit_import(&e);
    plan.tasks[TASK_WORK] = emit_half(&e, true);
    plan.tasks[TASK_COMMIT] = emit_half(&e, false);
    free(e.copies);
    return plan;
}
