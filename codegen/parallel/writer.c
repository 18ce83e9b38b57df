#include "codegen/parallel/writer.h"

#include "codegen/parallel/footprint.h"

static bool *copy_owners(Writer *w, const bool *owns) {
    size_t size = w->source->registers.count * sizeof *owns;
    return memcpy(arena_allocate(&w->arena, size), owns, size);
}

Writer writer_start(IrProgram *ir, const IrFunction *source, const char *suffix) {
    IrFunction *function = ARENA_NEW(&ir->arena, IrFunction);
    *function = (IrFunction){.name = arena_printf(&ir->arena, "%s.%s", source->name, suffix),
                             .position = source->position,
                             .runs_once = source->runs_once,
                             .result = source->result,
                             .parameter_count = source->parameter_count};
    Writer w = {ir, source, function, (uint32_t)ir->functions.count};
    VECTOR_PUSH(ir->functions, function);
    w.labels = ARENA_ARRAY(&w.arena, Label, source->labels.count);
    w.owns = ARENA_ARRAY(&w.arena, bool, source->registers.count);
    for (size_t i = 0; i < source->registers.count; i++) {
        VECTOR_PUSH(function->registers, source->registers.items[i]);
        w.owns[i] = i < source->parameter_count && storage_is_counted(source->registers.items[i].storage);
    }
    for (size_t i = 0; i < source->arguments.count; i++)
        VECTOR_PUSH(function->arguments, source->arguments.items[i]);
    w.leave = writer_new_label(&w, "leave");
    w.result = source->code.items[source->code.count - 1].operands[0];
    return w;
}

static void append(Writer *w, Instruction instruction) {
    if (instruction.kind == IR_LABEL)
        w->function->labels.items[instruction.target].instruction = (uint32_t)w->function->code.count;
    VECTOR_PUSH(w->function->code, instruction);
}

void writer_finish(Writer *w) {
    append(w, (Instruction){.kind = IR_LABEL, .target = w->leave});
    append(w, (Instruction){.kind = IR_RETURN, .operands = {w->result}});
    free((void *)w->owns_at.items);
    arena_free(&w->arena);
}

Label writer_new_label(Writer *w, const char *name) {
    VECTOR_PUSH(w->function->labels, (LabelInfo){.name = name});
    VECTOR_PUSH(w->owns_at, NULL);
    return (Label)w->function->labels.count - 1;
}

Label writer_label_for(Writer *w, Label source_label) {
    if (!w->labels[source_label])
        w->labels[source_label] = writer_new_label(w, w->source->labels.items[source_label].name) + 1;
    return w->labels[source_label] - 1;
}

Ref writer_constant(Writer *w, Storage storage, Slot value) {
    VECTOR_PUSH(w->ir->constants, (Constant){value, storage});
    return ref_to(SPACE_CONSTANT, w->ir->constants.count - 1);
}

Ref writer_temporary(Writer *w, Storage storage) {
    VECTOR_PUSH(w->function->registers, (Register){NULL, storage});
    return ref_to(SPACE_LOCAL, w->function->registers.count - 1);
}

// A new temporary gives its reference up at once, so only the source's registers are followed.
static void set_owner(Writer *w, Ref ref, bool owns) {
    if (ref.space == SPACE_LOCAL && ref.index < w->source->registers.count)
        w->owns[ref.index] = owns;
}

static void flow_to(Writer *w, Label label) {
    if (!w->owns_at.items[label])
        w->owns_at.items[label] = copy_owners(w, w->owns);
}

void writer_add(Writer *w, Instruction instruction) {
    if (!w->owns)
        return;
    append(w, instruction);
    Refs operands = ir_operands(w->ir, w->function, &instruction);
    for (size_t i = 0; i < operands.count; i++)
        if (takes_operand(w->ir, w->function, &instruction, i))
            set_owner(w, operands.items[i], false);
    set_owner(w, instruction.result, gives_result(w->ir, &instruction));

    if (instruction.kind == IR_BRANCH)
        flow_to(w, instruction.otherwise);
    if (instruction.kind == IR_BRANCH || instruction.kind == IR_JUMP || instruction.kind == IR_LOOP) {
        flow_to(w, instruction.target);
        w->owns = NULL;
    }
}

void writer_place(Writer *w, Label label) {
    if (!w->owns && w->owns_at.items[label])
        w->owns = copy_owners(w, w->owns_at.items[label]);
    append(w, (Instruction){.kind = IR_LABEL, .target = label});
}

void writer_jump(Writer *w, Label label) {
    writer_add(w, (Instruction){.kind = IR_JUMP, .target = label});
}

void writer_branch(Writer *w, Ref condition, Label then, Label otherwise) {
    writer_add(
        w, (Instruction){.kind = IR_BRANCH, .condition = condition, .target = then, .otherwise = otherwise});
}

Ref writer_operate(Writer *w, Operation operation, Ref first, Ref second) {
    Role role = operation_table[operation].result;
    Ref result = role == ROLE_VOID ? NO_REF : writer_temporary(w, role_storage(role));
    writer_add(w,
               (Instruction){IR_OPERATE, (uint16_t)operation, .result = result, .operands = {first, second}});
    return result;
}

void writer_release(Writer *w, Ref ref) {
    Storage storage = ir_storage(w->ir, w->function, ref);
    for (Operation operation = 0; operation < OPERATION_COUNT; operation++) {
        Instruction release = {IR_OPERATE, (uint16_t)operation, .operands = {ref}};
        if (is_release(&release) && !is_free_release(&release) &&
            role_storage(operation_table[operation].operands[0]) == storage) {
            writer_add(w, release);
            return;
        }
    }
}

void writer_abandon(Writer *w) {
    for (size_t i = 0; w->owns && i < w->source->registers.count; i++)
        if (w->owns[i])
            writer_release(w, ref_to(SPACE_LOCAL, i));
    Storage storage = w->function->result;
    if (storage == STORAGE_STRING)
        writer_add(w, (Instruction){IR_OPERATE, OP_empty_string, .result = w->result});
    else if (storage != STORAGE_VOID) // all zeroes is the number 0 in every other storage
        writer_add(w, (Instruction){storage == STORAGE_VALUE ? IR_MOVE : IR_COPY, .result = w->result,
                                    .operands = {writer_constant(w, storage, (Slot){.integer = 0})}});
    writer_jump(w, w->leave);
}
