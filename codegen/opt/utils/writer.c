#include "codegen/opt/utils/writer.h"

#include "codegen/opt/analysis/effects.h"
#include "codegen/opt/analysis/flow.h"

static Ref new_register(Writer *w, Register variable) {
    VECTOR_PUSH(w->function->registers, variable);
    return variable.storage == STORAGE_VOID ? NO_REF : ref_to(SPACE_LOCAL, w->function->registers.count - 1);
}

Writer writer_start(IrProgram *ir, Graph *graph, const char *suffix) {
    const IrFunction *source = graph->ir->functions.items[graph->unit.function];
    IrFunction *function = ARENA_NEW(&ir->arena, IrFunction);
    *function = (IrFunction){arena_printf(&ir->arena, "%s.%s", source->name, suffix), source->position,
                             source->runs_once, source->result, source->parameter_count};
    Writer w = {
        ir, graph, function, (uint32_t)ir->functions.count, BY_NODE(graph, Ref), BY_BLOCK(graph, Entrance)};
    VECTOR_PUSH(ir->functions, function);
    FOR_EACH(parameter, graph->parameters) {
        w.refs[parameter->id] = new_register(&w, source->registers.items[parameter->index]);
        if (storage_is_counted(parameter->storage))
            LIST_PUSH(graph, w.owned, w.refs[parameter->id]);
    }
    w.result = new_register(&w, (Register){NULL, source->result});
    w.leave = writer_new_label(&w, "leave");
    return w;
}

uint32_t writer_finish(Writer *w) {
    writer_place(w, w->leave);
    VECTOR_PUSH(w->function->code, (Instruction){IR_RETURN, .operands = {w->result}});
    return w->number;
}

// Values

bool node_is_operand(const Graph *graph, const Node *node) {
    if (node->kind != NODE_LOAD)
        return node->kind == NODE_CONSTANT;
    const Node *user = node->next;
    while (user->kind == NODE_LOAD)
        user = user->next;
    return global_is_fixed(graph->ir, node->index) ||
           (user->kind != NODE_STORE && user->origin.instruction == node->origin.instruction);
}

Ref writer_constant(Writer *w, Storage storage, Slot value) {
    VECTOR_PUSH(w->ir->constants, (Constant){value, storage});
    return ref_to(SPACE_CONSTANT, w->ir->constants.count - 1);
}

// A register with a name is a variable, which keeps its range. A counted variable must always own its value,
// as a loop's phi does, so other counted values get temporaries.
Ref writer_ref(Writer *w, const Node *node) {
    Ref *ref = &w->refs[node->id];
    if (ref->space != SPACE_NONE)
        return *ref;
    if (node->kind == NODE_CONSTANT)
        return *ref = writer_constant(w, node->storage, node->constant);
    if (node_is_operand(w->graph, node))
        return *ref = ref_to(SPACE_GLOBAL, node->index);
    bool is_variable =
        !storage_is_counted(node->storage) || (node->kind == NODE_PHI && block_heads_loop(node->block));
    return *ref = new_register(w, (Register){is_variable ? node->name : NULL, node->storage,
                                             .has_range = node->storage == STORAGE_INTEGER, node->range.low,
                                             node->range.high});
}

// Ownership

static bool lists(RefList list, Ref ref) {
    FOR_EACH(each, list)
        if (ref_equal(each, ref))
            return true;
    return false;
}

// The items that `other` lists too. The result is a new list, so a saved one never changes.
static RefList common(const Writer *w, RefList list, RefList other) {
    RefList both = {0};
    FOR_EACH(ref, list)
        if (lists(other, ref))
            LIST_PUSH(w->graph, both, ref);
    return both;
}

Operation operation_for(Operation first, Storage storage) {
    const OperationInfo *info = &operation_table[first];
    bool gives = !info->operand_count;
    while (gives ? info->operand_count || role_storage(info->result) != storage
                 : role_storage(info->operands[0]) != storage)
        info++;
    return (Operation)(info - operation_table);
}

static Storage storage_of(const Writer *w, Ref ref) {
    return ir_storage(w->ir, w->function, ref);
}

static Ref retain(Writer *w, Ref ref) {
    return WRITE(w, operation_for(OP_retain_string, storage_of(w, ref)), ref);
}

// Returns what to give an instruction that takes a reference.
static Ref give(Writer *w, Ref ref) {
    if (ref.space == SPACE_CONSTANT)
        return ref;
    ref = lists(w->owned, ref) ? ref : retain(w, ref);
    FOR_EACH_ITEM(each, w->owned)
        if (ref_equal(*each, ref))
            *each = w->owned.items[--w->owned.count];
    return ref;
}

static void release(Writer *w, Ref ref) {
    Operation operation = operation_for(OP_release_string, storage_of(w, ref));
    VECTOR_PUSH(w->function->code, (Instruction){IR_OPERATE, (uint16_t)operation, .operands = {ref}});
}

void writer_release(Writer *w, const Node *node) {
    if (lists(w->owned, w->refs[node->id]))
        release(w, give(w, w->refs[node->id]));
}

// Instructions

// A global's old value is released just before it is assigned, unless the instruction takes it.
void writer_add(Writer *w, Instruction instruction) {
    Refs operands = ir_operands(w->ir, w->function, &instruction);
    bool gives = ir_gives_result(w->ir, &instruction);
    bool replaces_global = gives && instruction.result.space == SPACE_GLOBAL;
    for (size_t i = 0; i < operands.count; i++) {
        Ref *operand = (Ref *)&operands.items[i];
        bool takes = ir_takes_operand(w->ir, &instruction, i);
        if (takes && replaces_global && ref_equal(*operand, instruction.result))
            replaces_global = false;
        else if (takes)
            *operand = give(w, *operand);
    }
    if (replaces_global)
        release(w, instruction.result);
    VECTOR_PUSH(w->function->code, instruction);
    if (gives && instruction.result.space == SPACE_LOCAL)
        LIST_PUSH(w->graph, w->owned, instruction.result);
}

Ref writer_operate(Writer *w, Operation operation, const Ref *operands) {
    Instruction instruction = {IR_OPERATE, (uint16_t)operation};
    instruction.result = new_register(w, (Register){NULL, role_storage(operation_table[operation].result)});
    memcpy(instruction.operands, operands, sizeof instruction.operands);
    writer_add(w, instruction);
    return instruction.result;
}

static Instruction transfer(const Writer *w, Ref to, Ref from) {
    Storage storage = storage_of(w, to);
    return (Instruction){storage_is_counted(storage) || storage == STORAGE_KEYS ? IR_MOVE : IR_COPY,
                         .result = to, .operands = {from}};
}

// An operation that assigned a global does so again, which lets `s = s x` append in place.
Instruction writer_translate(Writer *w, const Node *node) {
    if (node->kind == NODE_LOAD)
        return transfer(w, writer_ref(w, node), ref_to(SPACE_GLOBAL, node->index));
    if (node->kind == NODE_STORE)
        return transfer(w, ref_to(SPACE_GLOBAL, node->index), writer_ref(w, input(node, 0)));

    Instruction instruction =
        w->graph->ir->functions.items[node->origin.function]->code.items[node->origin.instruction];
    if (node->kind == NODE_OPERATE && instruction.result.space == SPACE_GLOBAL)
        w->refs[node->id] = instruction.result;
    instruction.result = node->storage == STORAGE_VOID ? NO_REF : writer_ref(w, node);
    if (node->kind == NODE_CALL)
        instruction.first_argument = (uint32_t)w->function->arguments.count;
    for (size_t i = 0; i < node->input_count; i++) {
        Ref operand = writer_ref(w, input(node, i));
        if (node->kind == NODE_CALL)
            VECTOR_PUSH(w->function->arguments, operand);
        else
            instruction.operands[i] = operand;
    }
    return instruction;
}

// Control

Label writer_new_label(Writer *w, const char *name) {
    VECTOR_PUSH(w->function->labels, (LabelInfo){.name = name});
    return (Label)w->function->labels.count - 1;
}

void writer_place(Writer *w, Label label) {
    w->function->labels.items[label].instruction = (uint32_t)w->function->code.count;
    VECTOR_PUSH(w->function->code, (Instruction){IR_LABEL, .target = label});
}

static void release_all_but(Writer *w, RefList kept) {
    FOR_EACH(ref, w->owned)
        if (!lists(kept, ref))
            release(w, ref);
}

static bool has_phi(const Writer *w, const Node *phi) {
    return w->refs[phi->id].space != SPACE_NONE;
}

// Assigns the phis of `to`, and releases what that block does not expect. The phis are assigned all at once,
// so in a loop, where one may feed another, each value first goes to a temporary if it could be overwritten.
static void cross(Writer *w, const Block *from, const Block *to) {
    RefList kept = w->entrances[to->id].owned;
    LIST(Instruction) moves = {0};
    FOR_EACH_PHI(phi, to) {
        if (!has_phi(w, phi))
            continue;
        const Node *value = input(phi, block_predecessor_index(to, from));
        Instruction move = transfer(w, w->refs[phi->id], writer_ref(w, value));
        Ref *source = &move.operands[0];
        if (lists(kept, *source))
            *source = retain(w, *source);
        if (value->kind == NODE_PHI && value->block == to) {
            Instruction saving = transfer(w, new_register(w, (Register){NULL, phi->storage}), *source);
            writer_add(w, saving);
            *source = saving.result;
        }
        *source = move.kind == IR_MOVE ? give(w, *source) : *source;
        LIST_PUSH(w->graph, moves, move);
    }
    release_all_but(w, kept);
    VECTOR_APPEND(w->function->code, moves);
}

// Each edge has a label of its own, with the code for crossing it. One that needs none falls straight
// through.
bool writer_enter(Writer *w, const Block *block) {
    Entrance *entrance = &w->entrances[block->id];
    if (!entrance->arrivals.count)
        return block->order == 0;
    entrance->label = writer_new_label(w, block->name);
    entrance->owned = entrance->arrivals.items[0].owned;
    FOR_EACH(arrival, entrance->arrivals)
        entrance->owned = common(w, entrance->owned, arrival.owned);

    LIST(Label) direct = {0};
    FOR_EACH(arrival, entrance->arrivals) {
        writer_place(w, arrival.label);
        size_t start = w->function->code.count;
        w->owned = arrival.owned;
        cross(w, arrival.from, block);
        if (w->function->code.count > start) {
            writer_add(w, (Instruction){IR_JUMP, .target = entrance->label});
        } else {
            w->function->code.count--;
            LIST_PUSH(w->graph, direct, arrival.label);
        }
    }
    FOR_EACH(label, direct)
        writer_place(w, label);
    writer_place(w, entrance->label);
    w->owned = common(w, entrance->owned, entrance->owned);
    FOR_EACH_PHI(phi, block)
        if (has_phi(w, phi) && transfer(w, w->refs[phi->id], NO_REF).kind == IR_MOVE)
            LIST_PUSH(w->graph, w->owned, w->refs[phi->id]);
    return true;
}

Label writer_edge(Writer *w, const Block *from, const Block *to) {
    Label label = writer_new_label(w, to->name);
    LIST_PUSH(w->graph, w->entrances[to->id].arrivals, (Arrival){from, label, common(w, w->owned, w->owned)});
    return label;
}

void writer_jump(Writer *w, const Block *from, const Block *to) {
    if (to->order > from->order) {
        writer_add(w, (Instruction){IR_JUMP, .target = writer_edge(w, from, to)});
        return;
    }
    cross(w, from, to);
    writer_add(w, (Instruction){IR_LOOP, .position = from->last->origin.position,
                                .target = w->entrances[to->id].label});
}

void writer_leave(Writer *w, Label label, Ref value) {
    RefList owned = common(w, w->owned, w->owned);
    Storage storage = w->function->result;
    if (storage != STORAGE_VOID) {
        if (value.space == SPACE_NONE) // all zeroes is the number 0 in every storage but a string
            value = storage == STORAGE_STRING ? WRITE(w, OP_empty_string, NO_REF)
                                              : writer_constant(w, storage, (Slot){.integer = 0});
        writer_add(w, transfer(w, w->result, value));
    }
    release_all_but(w, (RefList){&w->result, 1});
    writer_add(w, (Instruction){label == w->leave ? IR_JUMP : IR_LOOP, .position = w->function->position,
                                .target = label});
    w->owned = owned;
}
