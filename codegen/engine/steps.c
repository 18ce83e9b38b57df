// From the IR to steps. Each operation's handler is its meaning from the table, and a test that feeds a
// branch has a second handler that does both.
#include "codegen/engine/steps.h"

#include "codegen/ir/liveness.h"

static Offset offset_of(Interpreter *in, const Threaded *function, Ref ref) {
    size_t slot = ref.index;
    if (ref.space == SPACE_CONSTANT) {
        slot += in->ir->globals.count;
        in->slots[slot] = in->ir->constants.items[ref.index].value;
    }
    return (Offset)(slot * sizeof(Slot)) + (ref.space == SPACE_LOCAL ? function->frame : 0);
}

static bool needs_step(const IrFunction *source, uint32_t at) {
    const Instruction *instruction = &source->code.items[at];
    if (instruction->kind != IR_JUMP)
        return instruction->kind != IR_LABEL &&
               !(instruction->kind == IR_OPERATE && instruction->operation == OP_forget);
    while (source->code.items[++at].kind == IR_LABEL)
        if (source->code.items[at].target == instruction->target)
            return false;
    return true;
}

static const Step *step_of(const Threaded *function, Label label) {
    return &function->steps[function->step_at[ir_label_instruction(function->source, label)]];
}

static int32_t distance_to(const Threaded *function, uint32_t at, Label label) {
    return (int32_t)((const char *)step_of(function, label) -
                     (const char *)&function->steps[function->step_at[at]]);
}

static const Call *prepare_call(Interpreter *in, const Threaded *function, const Instruction *instruction) {
    Refs arguments = ir_operands(in->ir, function->source, instruction);
    Call *call = arena_allocate(&in->arena, sizeof(Call) + arguments.count * sizeof(Offset));
    *call = (Call){&in->functions[instruction->function], (uint32_t)arguments.count,
                   instruction->result.space != SPACE_NONE};
    for (size_t i = 0; i < arguments.count; i++)
        call->arguments[i] = offset_of(in, function, arguments.items[i]);
    return call;
}

// The step is filled in where it lies, since building it elsewhere and copying it stalls the processor.
static void prepare_step(Interpreter *in, Threaded *function, uint32_t at) {
    const Handlers *handlers = in->handlers;
    const Instruction *instruction = &function->source->code.items[at];
    Step *step = &function->steps[function->step_at[at]];
    step->result = offset_of(in, function, instruction->result);
    step->position = instruction->position;
    switch ((InstructionKind)instruction->kind) {
    case IR_OPERATE: {
        bool feeds_branch =
            instruction[1].kind == IR_BRANCH && ref_equal(instruction[1].condition, instruction->result);
        step->handler = (feeds_branch ? handlers->test : handlers->operate)[instruction->operation];
        for (size_t i = 0; i < operation_table[instruction->operation].operand_count; i++)
            step->operands[i] = offset_of(in, function, instruction->operands[i]);
        break;
    }
    case IR_COPY:
    case IR_MOVE:
    case IR_RETURN:
        step->handler = instruction->kind == IR_RETURN ? handlers->leave : handlers->copy;
        step->operands[0] = offset_of(in, function, instruction->operands[0]);
        break;
    case IR_CALL:
        step->handler = handlers->call;
        step->position = ir_call_position(in->ir, instruction->function, instruction->position);
        step->call = prepare_call(in, function, instruction);
        break;
    case IR_JUMP:
        step->handler = handlers->jump;
        step->target = distance_to(function, at, instruction->target);
        break;
    case IR_BRANCH:
        *step =
            (Step){handlers->branch, offset_of(in, function, instruction->condition),
                   .target = distance_to(function, at, instruction->target),
                   .otherwise = distance_to(function, at, instruction->otherwise), .site = &in->unwatched};
        break;
    case IR_LOOP:
        step->handler = handlers->loop;
        step->top = step_of(function, instruction->target);
        step->pacer = &function->loops.items[function->loops.count++];
        break;
    case IR_LABEL: break;
    }
}

void steps_prepare(Interpreter *in, Threaded *function) {
    const IrFunction *source = function->source;
    uint32_t steps = 0;
    size_t loops = 0;
    function->step_at = ARENA_ARRAY(&in->arena, uint32_t, source->code.count + 1);
    for (uint32_t at = 0; at < source->code.count; at++) {
        function->step_at[at] = steps;
        steps += needs_step(source, at);
        loops += source->code.items[at].kind == IR_LOOP;
    }
    function->step_at[source->code.count] = steps;
    if (steps > INT32_MAX / sizeof(Step))
        memory_exhausted();
    function->steps = ARENA_ARRAY(&in->arena, Step, steps);
    function->loops.items = ARENA_ARRAY(&in->arena, Pacer, loops);
    for (uint32_t at = 0; at < source->code.count; at++)
        if (function->step_at[at] != function->step_at[at + 1])
            prepare_step(in, function, at);
}

static bool may_call(const Instruction *instruction) {
    return instruction->kind == IR_CALL ||
           (instruction->kind == IR_OPERATE && (operation_table[instruction->operation].effects & REENTERS));
}

void steps_find_saved(Interpreter *in, Threaded *function) {
    const IrFunction *source = function->source;
    Arena scratch = {0};
    const Live *live = liveness_of(in->ir, source, &scratch);
    bool *is_saved = ARENA_ARRAY(&scratch, bool, source->registers.count);
    for (size_t at = 0; at < source->code.count; at++) {
        const Instruction *instruction = &source->code.items[at];
        if (!may_call(instruction))
            continue;
        Live after = live[at + 1];
        if (!after.registers)
            memset(is_saved, true, source->registers.count);
        for (uint32_t i = 0; after.registers && i < after.count; i++)
            is_saved[after.registers[i]] |=
                !ref_equal(instruction->result, ref_to(SPACE_LOCAL, after.registers[i]));
    }
    function->saved =
        ARENA_ARRAY(&in->arena, Offset, source->registers.count * (sizeof(Slot) / sizeof(Word)));
    for (uint32_t i = 0; i < source->registers.count; i++) {
        size_t size = storage_is_pair(source->registers.items[i].storage) ? sizeof(Slot) : sizeof(Word);
        for (size_t word = 0; is_saved[i] && word < size; word += sizeof(Word))
            function->saved[function->saved_count++] = function->frame + (Offset)(i * sizeof(Slot) + word);
    }
    arena_free(&scratch);
}
