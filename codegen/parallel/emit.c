#include "codegen/parallel/emit.h"

#include "codegen/ir/element.h"
#include "codegen/parallel/writer.h"

typedef struct Emitter {
    IrProgram *ir;
    const Staging *staging;
    const Rules *rules;
    uint32_t *copies; // for each of the program's functions, the number of the workers' copy, or 0
} Emitter;

// One side of the rules, as it is being written.
typedef struct Half {
    Emitter *e;
    Writer w;
    bool is_worker;
    Label next;    // the end of the record
    bool in_text;  // the last node was diverted
    Ref open_text; // the worker's log, while it is
} Half;

static Ref integer_constant(Writer *w, int64_t integer) {
    return writer_constant(w, STORAGE_INTEGER, (Slot){.integer = integer});
}

static void transfer(Writer *w, Ref to, Ref from, bool owned) {
    writer_add(w, (Instruction){owned ? IR_MOVE : IR_COPY, .result = to, .operands = {from}});
}

// What a worker runs: the early part, and the functions that it calls

static void stop(Writer *w) {
    writer_operate(w, OP_stop_work, NO_REF, NO_REF);
    writer_abandon(w);
}

static void stop_if_asked(Writer *w) {
    Label stops = writer_new_label(w, "stop");
    Label goes_on = writer_new_label(w, "go_on");
    writer_branch(w, writer_operate(w, OP_must_stop, NO_REF, NO_REF), stops, goes_on);
    writer_place(w, stops);
    stop(w);
    writer_place(w, goes_on);
}

static bool looks_up_table(const Emitter *e, const Instruction *instruction) {
    Ref array = instruction->operands[0];
    return instruction->kind == IR_OPERATE && is_lookup(instruction->operation) &&
           array.space == SPACE_GLOBAL &&
           e->staging->locations[location_of(e->rules->footprints, array)].is_table;
}

// The table belongs to the main thread, so the worker creates nothing in it and uses a copy of the element.
static void look_up_table(Writer *w, Instruction lookup) {
    Instruction found = lookup;
    found.operation = (uint16_t)element_operation(element_of(lookup.operation).form, ACCESS_PEEK);
    found.result = writer_temporary(w, STORAGE_VALUE);
    writer_add(w, found);
    Ref element = writer_operate(w, OP_copy_element, found.result, NO_REF);
    stop_if_asked(w);

    if (ir_storage(w->ir, w->function, lookup.result) == STORAGE_NUMBER)
        element = writer_operate(w, OP_value_to_number, element, NO_REF);
    transfer(w, lookup.result, element, false);
}

static uint32_t copy_for_workers(Emitter *e, uint32_t function);

static void add_for_worker(Emitter *e, Writer *w, Instruction instruction) {
    if (looks_up_table(e, &instruction)) {
        look_up_table(w, instruction);
        return;
    }
    if (instruction.kind == IR_LOOP)
        stop_if_asked(w);
    if (instruction.kind == IR_CALL)
        instruction.function = copy_for_workers(e, instruction.function);
    writer_add(w, instruction);
    if (instruction.kind == IR_CALL) // which also ends a recursion that nobody wants
        stop_if_asked(w);
}

static bool needs_main_thread(const Emitter *e, const IrFunction *function, const Instruction *instruction) {
    Accesses accesses = {0};
    if (instruction->kind == IR_OPERATE)
        footprint_add(e->rules->footprints, instruction, function, &accesses);
    bool needs = false;
    FOR_EACH_ITEM(access, accesses)
        needs |= (access->location == LOCATION_BARRIER || access->location == LOCATION_UNWINDING) &&
                 (access->use & USE_WRITES);
    free(accesses.items);
    return needs;
}

static uint32_t copy_for_workers(Emitter *e, uint32_t function) {
    if (e->copies[function])
        return e->copies[function];
    const IrFunction *source = e->ir->functions.items[function];
    Writer w = writer_start(e->ir, source, "early");
    e->copies[function] = w.number;
    for (const Instruction *at = source->code.items; at->kind != IR_RETURN; at++) {
        Instruction instruction = *at;
        if (at->kind == IR_LABEL) {
            writer_place(&w, writer_label_for(&w, at->target));
            continue;
        }
        if (!w.owns)
            continue;
        if (at->kind == IR_BRANCH)
            instruction.otherwise = writer_label_for(&w, at->otherwise);
        if (at->kind == IR_BRANCH || at->kind == IR_JUMP || at->kind == IR_LOOP)
            instruction.target = writer_label_for(&w, at->target);
        if (needs_main_thread(e, source, at))
            stop(&w);
        else
            add_for_worker(e, &w, instruction);
    }
    writer_finish(&w);
    return w.number;
}

// Sending and receiving

static void send(Writer *w, Ref ref) {
    static const Operation sends[STORAGE_COUNT] = {
        [STORAGE_BOOL] = OP_send_truth,    [STORAGE_INTEGER] = OP_send_integer,
        [STORAGE_NUMBER] = OP_send_number, [STORAGE_OPTIONAL] = OP_send_optional,
        [STORAGE_TEXT] = OP_send_text,     [STORAGE_STRING] = OP_send_string,
        [STORAGE_VALUE] = OP_send_value,
    };
    writer_operate(w, sends[ir_storage(w->ir, w->function, ref)], ref, NO_REF);
}

static void receive(Writer *w, Ref ref, bool owned) {
    static const Operation receives[STORAGE_COUNT] = {
        [STORAGE_BOOL] = OP_receive_truth,    [STORAGE_INTEGER] = OP_receive_integer,
        [STORAGE_NUMBER] = OP_receive_number, [STORAGE_OPTIONAL] = OP_receive_optional,
        [STORAGE_TEXT] = OP_receive_text,     [STORAGE_STRING] = OP_receive_string,
        [STORAGE_VALUE] = OP_receive_value,
    };
    Storage storage = ir_storage(w->ir, w->function, ref);
    if (owned || !storage_is_counted(storage)) {
        writer_add(w, (Instruction){IR_OPERATE, (uint16_t)receives[storage], .result = ref});
        return;
    }
    Ref held = writer_operate(w, OP_hold_value, writer_operate(w, OP_receive_value, NO_REF, NO_REF), NO_REF);
    transfer(w, ref, storage == STORAGE_STRING ? writer_operate(w, OP_unbox_string, held, NO_REF) : held,
             false);
}

// The two halves of the rules

static Label label_at(Half *h, NodeId node) {
    return node == h->e->rules->end ? h->next
                                    : writer_label_for(&h->w, h->e->rules->nodes[node].instruction->target);
}

// Each side has its own copy of a global, and releases what that held just before it assigns to it.
static void release_old_value(Half *h, const Instruction *instruction, bool is_executed) {
    Ref result = instruction->result;
    if (result.space != SPACE_GLOBAL || !storage_is_counted(ir_storage(h->w.ir, h->w.function, result)))
        return;
    Refs operands = ir_operands(h->w.ir, h->w.function, instruction);
    for (size_t i = 0; is_executed && i < operands.count; i++)
        if (ref_equal(operands.items[i], result) && takes_operand(h->w.ir, h->w.function, instruction, i))
            return;
    writer_release(&h->w, result);
}

static void execute(Half *h, Instruction instruction) {
    release_old_value(h, &instruction, true);
    if (h->is_worker)
        add_for_worker(h->e, &h->w, instruction);
    else
        writer_add(&h->w, instruction);
}

// For an instruction that this side does not run: gives up what it would have taken.
static void pass_over(Half *h, const Instruction *instruction) {
    Refs operands = ir_operands(h->w.ir, h->w.function, instruction);
    for (size_t i = 0; i < operands.count; i++)
        if (operands.items[i].space == SPACE_LOCAL && h->w.owns[operands.items[i].index] &&
            takes_operand(h->w.ir, h->w.function, instruction, i))
            writer_release(&h->w, operands.items[i]);
}

static void add_early(Half *h, NodeId id) {
    const Instruction *instruction = h->e->rules->nodes[id].instruction;
    bool shares = staging_shares_result(h->e->staging, id);
    bool repeats = shares && staging_repeats(h->e->staging, id);
    if (h->is_worker || repeats)
        execute(h, *instruction);
    else
        pass_over(h, instruction);
    if (!shares || repeats)
        return;
    if (h->is_worker) {
        send(&h->w, instruction->result);
    } else {
        release_old_value(h, instruction, false);
        receive(&h->w, instruction->result, gives_result(h->w.ir, instruction));
    }
}

// Consecutive diverted nodes send one text between them, which the main thread appends in one go.
static void add_diverted(Half *h, Instruction instruction) {
    if (h->is_worker) {
        if (!h->in_text)
            h->open_text = writer_operate(&h->w, OP_open_text, NO_REF, NO_REF);
        instruction.operands[0] = h->open_text;
        execute(h, instruction);
    } else if (!h->in_text) {
        writer_operate(&h->w, OP_put_text, instruction.operands[0],
                       writer_operate(&h->w, OP_receive_text, NO_REF, NO_REF));
    }
    h->in_text = true;
}

static void end_text(Half *h) {
    if (h->in_text && h->is_worker)
        writer_operate(&h->w, OP_close_text, NO_REF, NO_REF);
    h->in_text = false;
}

static void add_branch(Half *h, NodeId id) {
    const RuleNode *node = &h->e->rules->nodes[id];
    const NodeStage *stage = &h->e->staging->nodes[id];
    NodeId doomed = rules_doomed_side(h->e->rules, id);
    if (h->is_worker ? stage->side == SIDE_LATE : stage->side == SIDE_EARLY && !stage->followed) {
        writer_jump(&h->w, label_at(h, node->join));
        return;
    }
    Label stops = doomed ? writer_new_label(&h->w, "stop") : 0;
    Label then = doomed && node->successors[0] == doomed ? stops : label_at(h, node->successors[0]);
    Label otherwise = doomed && node->successors[1] == doomed ? stops : label_at(h, node->successors[1]);
    writer_branch(&h->w, node->instruction->condition, then, otherwise);
    if (doomed) {
        writer_place(&h->w, stops);
        stop(&h->w);
    }
}

// The worker sends a tuple that it has built for a late node, and gives notice of a key that it knows.
static void share_subscript(Half *h, NodeId id) {
    const Instruction *lookup = h->e->rules->nodes[id].instruction;
    Operation form = lookup->kind == IR_OPERATE ? element_of(lookup->operation).form : OPERATION_COUNT;
    Ref array = lookup->operands[0];
    Ref key = lookup->operands[1];
    int64_t global = array.space == SPACE_GLOBAL ? (int64_t)array.index : -1;
    Writer *w = &h->w;
    if (staging_worker_has(h->e->staging, id, LOCATION_TUPLE))
        writer_operate(w, h->is_worker ? OP_send_tuple : OP_receive_tuple,
                       h->is_worker ? integer_constant(w, global) : NO_REF, NO_REF);
    else if (h->is_worker && global >= 0 && (form == OP_cell_text || form == OP_cell_value) &&
             key.space != SPACE_CONSTANT &&
             staging_worker_has(h->e->staging, id, location_of(h->e->rules->footprints, key)))
        writer_operate(w, form == OP_cell_text ? OP_notice_text : OP_notice_value,
                       integer_constant(w, global), key);
}

static void add_computation(Half *h, NodeId id) {
    const Instruction *instruction = h->e->rules->nodes[id].instruction;
    Side side = h->e->staging->nodes[id].side;
    if (side == SIDE_LATE)
        share_subscript(h, id);
    if (is_release(instruction) || (side == SIDE_LATE && h->is_worker))
        pass_over(h, instruction);
    else if (side == SIDE_EARLY)
        add_early(h, id);
    else if (side == SIDE_DIVERTED)
        add_diverted(h, *instruction);
    else
        execute(h, *instruction);
}

static void add_node(Half *h, NodeId id) {
    const RuleNode *node = &h->e->rules->nodes[id];
    Instruction instruction = *node->instruction;
    Side side = h->e->staging->nodes[id].side;
    bool is_silent =
        instruction.kind == IR_OPERATE && side == SIDE_EARLY && !staging_shares_result(h->e->staging, id);
    if (side != SIDE_DIVERTED && !is_silent)
        end_text(h);

    if (instruction.kind == IR_LABEL) {
        writer_place(&h->w, label_at(h, id));
        if (id + 1 == h->e->rules->end) // `exit` or `nextfile`, which the rules go on to deal with
            writer_jump(&h->w, h->is_worker ? h->next : h->w.leave);
    } else if (!h->w.owns) {
        return;
    } else if (instruction.kind == IR_BRANCH) {
        add_branch(h, id);
    } else if (instruction.kind == IR_JUMP || instruction.kind == IR_LOOP) {
        instruction.target = label_at(h, node->successors[0]);
        execute(h, instruction);
    } else {
        add_computation(h, id);
    }
}

// What each record's log starts with. A worker that skips records says which one it has come to.
static void add_heading(Half *h, bool skips) {
    Writer *w = &h->w;
    if (skips && h->is_worker)
        send(w, writer_operate(w, OP_get_nr, NO_REF, NO_REF));
    else if (skips)
        writer_operate(w, OP_skip_to_record, writer_operate(w, OP_receive_integer, NO_REF, NO_REF), NO_REF);
    if (h->e->staging->sends_record)
        writer_operate(w, h->is_worker ? OP_send_record : OP_receive_record, NO_REF, NO_REF);
}

static uint32_t emit_half(Emitter *e, bool is_worker) {
    Half h = {e, writer_start(e->ir, e->rules->function, is_worker ? "early" : "late"), is_worker};
    Writer *w = &h.w;
    bool skips = e->ir->record_loop.skips;
    if (is_worker || e->staging->has_late_part) {
        Label top = writer_new_label(w, "record");
        Label rules = writer_label_for(w, e->ir->record_loop.rules);
        Label heading = writer_new_label(w, "heading");
        h.next = writer_new_label(w, "record.next");
        writer_place(w, top);
        Ref skipping = writer_constant(w, STORAGE_BOOL, (Slot){.truth = skips});
        Ref more = writer_operate(w, is_worker ? OP_take_record : OP_next_record,
                                  is_worker ? skipping : NO_REF, NO_REF);
        writer_branch(w, more, heading, w->leave);
        writer_place(w, heading);
        add_heading(&h, skips && e->staging->has_late_part);
        writer_jump(w, rules);
        for (NodeId id = 0; id < e->rules->end; id++)
            if (e->rules->nodes[id].live)
                add_node(&h, id);
        writer_place(w, h.next);
        writer_add(w, (Instruction){IR_LOOP, .position = e->rules->function->position, .target = top});
    }
    writer_finish(w);
    return w->number;
}

// Literals are not imported, since each worker has made its own.
static uint32_t emit_import(Emitter *e) {
    const Rules *rules = e->rules;
    Writer w = writer_start(e->ir, rules->function, "import");
    bool *imported = ARENA_ARRAY(&w.arena, bool, e->ir->globals.count);
    for (NodeId id = 0; id < rules->end; id++) {
        if (!rules->nodes[id].live || e->staging->nodes[id].side == SIDE_LATE)
            continue;
        for (uint32_t i = rules->nodes[id].first_access; i < rules->nodes[id].end_access; i++)
            if (staging_is_invariant(e->staging, i))
                imported[rules->accesses.items[i].location - FIRST_GLOBAL_LOCATION] = true;
    }
    for (size_t global = 0; global < e->ir->globals.count; global++) {
        Storage storage = e->ir->globals.items[global].storage;
        if (imported[global] && !e->ir->globals.items[global].is_literal)
            writer_operate(&w, OP_import_global, integer_constant(&w, (int64_t)global),
                           integer_constant(&w, storage));
    }
    writer_finish(&w);
    return w.number;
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
