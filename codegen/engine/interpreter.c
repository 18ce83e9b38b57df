// Globals, constants and every function's registers share one array of slots, so that any operand is one
// offset and an instruction needs no variants for where its operands live. A function therefore has a single
// frame; a call that finds it in use saves it on the C stack, and restores it afterwards.
//
// A function's IR is turned into threaded code when it is first called. Each operation's handler is its
// meaning from the table, and a test that feeds a branch has a second handler that does both.
#include "codegen/engine/interpreter.h"

#include "runtime/base/word.h"
#include "runtime/meanings.h"

#include <alloca.h>
#include <assert.h>
#include <stdlib.h>

typedef uint32_t Offset; // in bytes, into the slots

typedef struct Step {
    const void *handler;
    Offset result;
    Position position;
    union {
        Offset operands[MAX_OPERANDS];
        struct {
            const struct Step *target, *otherwise; // a branch's condition is its `result`
        };
        struct {
            const struct Step *top;
            Unit *unit;
        };
        const struct Call *call;
    };
} Step;

typedef struct Routine {
    const IrFunction *source;
    Offset frame;
    size_t depth; // calls in progress
    Step *steps;  // NULL until it is first interpreted
    const Step **labels;
    Unit whole;
    Units loops;
} Routine;

typedef struct Call {
    Routine *callee;
    uint32_t instruction;
    Offset arguments[];
} Call;

struct Interpreter {
    const IrProgram *ir;
    Runtime *rt;
    Tiering *tiering;
    Slot *slots;
    Routine *routines;
    Arena arena;
};

typedef struct Handlers {
    const void *operate[OPERATION_COUNT], *test[OPERATION_COUNT];
    const void *copy, *call, *jump, *branch, *loop, *leave;
} Handlers;

Interpreter *interpreter_new(const IrProgram *ir, Runtime *rt, Tiering *tiering) {
    Interpreter *in = memory_allocate(sizeof *in);
    *in = (Interpreter){.ir = ir, .rt = rt, .tiering = tiering};
    in->routines = ARENA_ARRAY(&in->arena, Routine, ir->functions.count);
    size_t count = ir->globals.count + ir->constants.count;
    for (uint32_t i = 0; i < ir->functions.count; i++) {
        in->routines[i] =
            (Routine){ir->functions.items[i], (Offset)(count * sizeof(Slot)), .whole.part.function = i};
        count += ir->functions.items[i]->registers.count;
    }
    if (count > UINT32_MAX / sizeof(Slot))
        memory_exhausted();
    in->slots = memory_allocate_zeroed(count, sizeof(Slot));
    return in;
}

void interpreter_free(Interpreter *in) {
    arena_free(&in->arena);
    free(in->slots);
    free(in);
}

Slot *interpreter_globals(Interpreter *in) {
    return in->slots;
}

// From IR to steps

static Offset offset_of(Interpreter *in, const Routine *routine, Ref ref) {
    size_t slot = ref.index;
    if (ref.space == SPACE_CONSTANT) {
        slot += in->ir->globals.count;
        in->slots[slot] = in->ir->constants.items[ref.index].value;
    }
    return (Offset)(slot * sizeof(Slot)) + (ref.space == SPACE_LOCAL ? routine->frame : 0);
}

static bool needs_step(const IrFunction *function, uint32_t at) {
    const Instruction *instruction = &function->code.items[at];
    if (instruction->kind != IR_JUMP)
        return instruction->kind != IR_LABEL &&
               !(instruction->kind == IR_OPERATE && instruction->operation == OP_forget);
    while (function->code.items[++at].kind == IR_LABEL)
        if (function->code.items[at].target == instruction->target)
            return false;
    return true;
}

static const Call *prepare_call(Interpreter *in, const Routine *routine, uint32_t at) {
    const Instruction *instruction = &routine->source->code.items[at];
    Refs arguments = ir_operands(in->ir, routine->source, instruction);
    Call *call = arena_allocate(&in->arena, sizeof(Call) + arguments.count * sizeof(Offset));
    call->callee = &in->routines[instruction->function];
    call->instruction = at;
    for (size_t i = 0; i < arguments.count; i++)
        call->arguments[i] = offset_of(in, routine, arguments.items[i]);
    return call;
}

static Step prepare_step(Interpreter *in, Routine *routine, uint32_t at, const Handlers *handlers) {
    const Instruction *instruction = &routine->source->code.items[at];
    Step step = {.result = offset_of(in, routine, instruction->result), .position = instruction->position};
    switch ((InstructionKind)instruction->kind) {
    case IR_OPERATE: {
        bool feeds_branch =
            instruction[1].kind == IR_BRANCH && ref_equal(instruction[1].condition, instruction->result);
        step.handler = (feeds_branch ? handlers->test : handlers->operate)[instruction->operation];
        for (size_t i = 0; i < operation_table[instruction->operation].operand_count; i++)
            step.operands[i] = offset_of(in, routine, instruction->operands[i]);
        break;
    }
    case IR_COPY:
    case IR_MOVE:
    case IR_RETURN:
        step.handler = instruction->kind == IR_RETURN ? handlers->leave : handlers->copy;
        step.operands[0] = offset_of(in, routine, instruction->operands[0]);
        break;
    case IR_CALL:
        step.handler = handlers->call;
        step.call = prepare_call(in, routine, at);
        break;
    case IR_JUMP:
        step.handler = handlers->jump;
        step.target = routine->labels[instruction->target];
        break;
    case IR_BRANCH:
        step = (Step){handlers->branch, offset_of(in, routine, instruction->condition),
                      .target = routine->labels[instruction->target],
                      .otherwise = routine->labels[instruction->otherwise]};
        break;
    case IR_LOOP:
        step.handler = handlers->loop;
        step.top = routine->labels[instruction->target];
        step.unit = &routine->loops.items[routine->loops.count++];
        step.unit->part = (Part){routine->whole.part.function, at};
        break;
    case IR_LABEL: break;
    }
    return step;
}

static NOINLINE void prepare(Interpreter *in, Routine *routine, const Handlers *handlers) {
    const IrFunction *function = routine->source;
    size_t steps = 0;
    size_t loops = 0;
    for (uint32_t at = 0; at < function->code.count; at++) {
        steps += needs_step(function, at);
        loops += function->code.items[at].kind == IR_LOOP;
    }
    routine->steps = ARENA_ARRAY(&in->arena, Step, steps);
    routine->labels = ARENA_ARRAY(&in->arena, const Step *, function->labels.count);
    routine->loops.items = ARENA_ARRAY(&in->arena, Unit, loops);

    Step *next = routine->steps;
    for (uint32_t at = 0; at < function->code.count; at++) {
        if (function->code.items[at].kind == IR_LABEL)
            routine->labels[function->code.items[at].target] = next;
        next += needs_step(function, at);
    }
    next = routine->steps;
    for (uint32_t at = 0; at < function->code.count; at++)
        if (needs_step(function, at))
            *next++ = prepare_step(in, routine, at, handlers);
}

// Running

// Whatever is copied, passed or returned fits in a word; only text needs a whole slot.
typedef uint64_t Word;

static Word execute(Interpreter *in, Routine *routine, const Activation *caller);

// Whether the unit is to run as compiled code now.
static inline bool is_compiled(Interpreter *in, Unit *unit, const Activation *activation) {
    if (LIKELY(--unit->countdown > 0))
        return false;
    if (!unit->code)
        tiering_poll(in->tiering, unit, activation);
    if (unit->code)
        unit->countdown = 0;
    return unit->code;
}

// The arguments are at `arguments` from `base`, perhaps in the callee's own frame.
static NOINLINE Word invoke(Interpreter *in, Routine *callee, const char *base, const Offset *arguments,
                            const Activation *caller) {
    size_t count = callee->source->parameter_count;
    char *frame = (char *)in->slots + callee->frame;
    if (is_compiled(in, &callee->whole, caller)) {
        Slot *passed = alloca((count + 1) * sizeof(Slot));
        word_store((char *)passed, 0);
        for (size_t i = 0; i < count; i++)
            word_store((char *)&passed[i], word_load(base + arguments[i]));
        callee->whole.code(in->rt, in->slots, passed);
        return word_load((char *)passed);
    }

    size_t saved_count = callee->depth++ ? callee->source->registers.count : 0;
    Slot *saved = alloca(saved_count * sizeof(Slot) + count * sizeof(Word));
    Word *passed = (Word *)(saved + saved_count);
    for (size_t i = 0; i < count; i++)
        passed[i] = word_load(base + arguments[i]);
    if (saved_count)
        memcpy(saved, frame, saved_count * sizeof(Slot));
    for (size_t i = 0; i < count; i++)
        word_store(frame + i * sizeof(Slot), passed[i]);

    Word result = execute(in, callee, caller);
    if (saved_count)
        memcpy(frame, saved, saved_count * sizeof(Slot));
    callee->depth--;
    return result;
}

// NOLINTBEGIN(bugprone-macro-parentheses, readability-function-size): the handlers are labels of one function

#define GO_TO(next)           \
    do {                      \
        step = (next);        \
        goto * step->handler; \
    } while (0)

#define LOAD_OPERAND(role, name, index) \
    Role_##role name;                   \
    memcpy((void *)&(name), slots + step->operands[index], sizeof(Role_##role));

#define BEGIN_HANDLER(label, operands, effects) \
    label: {                                    \
        EACH_OPERAND(LOAD_OPERAND, operands)    \
        if ((effects) & (FAILS | LOCATED))      \
            rt->cx.reporter.position = step->position;

#define HANDLE_EFFECT(name, role, operands, effects, meaning) \
    BEGIN_HANDLER(operate_##name, operands, effects)          \
    meaning;                                                  \
    GO_TO(step + 1);                                          \
    }

#define HANDLE_VALUE(name, role, operands, effects, meaning)                  \
    BEGIN_HANDLER(operate_##name, operands, effects)                          \
    Role_##role result = (meaning);                                           \
    memcpy(slots + step->result, (const void *)&result, sizeof(Role_##role)); \
    GO_TO(step + 1);                                                          \
    }

#define HANDLE_TEST(name, role, operands, effects, meaning) \
    HANDLE_VALUE(name, role, operands, effects, meaning)    \
    BEGIN_HANDLER(test_##name, operands, effects)           \
    if (meaning)                                            \
        GO_TO(step[1].target);                              \
    GO_TO(step[1].otherwise);                               \
    }

#define LIST_TEST(name) .test[OP_##name] = &&test_##name,
#define LIST_NO_TEST(name)

static Word execute(Interpreter *in, Routine *routine, const Activation *caller) {
    static const Handlers handlers = {
#define OPERATION(name, result, operands, effects, meaning) \
    .operate[OP_##name] = &&operate_##name, BY_RESULT(result, LIST_NO_TEST, LIST_TEST, LIST_NO_TEST)(name)
#include "runtime/operations.def"
        .copy = &&copy,
        .call = &&call,
        .jump = &&jump,
        .branch = &&branch,
        .loop = &&loop,
        .leave = &&leave,
    };
    if (UNLIKELY(!routine->steps))
        prepare(in, routine, &handlers);
    Runtime *rt = in->rt;
    char *slots = (char *)in->slots;
    Activation activation = {&routine->whole, routine->loops, 0, caller};
    const Step *step = NULL;
    GO_TO(routine->steps);

#define OPERATION(name, result, ...) \
    BY_RESULT(result, HANDLE_EFFECT, HANDLE_TEST, HANDLE_VALUE)(name, result, __VA_ARGS__)
#include "runtime/operations.def"

copy:
    word_store(slots + step->result, word_load(slots + step->operands[0]));
    GO_TO(step + 1);
call: {
    activation.instruction = step->call->instruction;
    Word result = invoke(in, step->call->callee, slots, step->call->arguments, &activation);
    if (step->call->callee->source->result != STORAGE_VOID)
        word_store(slots + step->result, result);
    GO_TO(step + 1);
}
jump:
    GO_TO(step->target);
branch:
    if (slots[step->result])
        GO_TO(step->target);
    GO_TO(step->otherwise);
loop:
    if (LIKELY(step->unit->countdown > 1)) {
        step->unit->countdown--;
        GO_TO(step->top);
    }
    activation.instruction = step->unit->part.loop;
    if (is_compiled(in, step->unit, &activation))
        GO_TO(routine->labels[step->unit->code(rt, in->slots, (Slot *)(slots + routine->frame))]);
    GO_TO(step->top);
leave:
    return word_load(slots + step->operands[0]);
}

// NOLINTEND(bugprone-macro-parentheses, readability-function-size)

void interpreter_enter(Interpreter *in, uint32_t function, Slot *frame) {
    static const Offset first_slot[] = {0};
    assert(in->routines[function].source->parameter_count <= COUNT_OF(first_slot));
    word_store((char *)frame, invoke(in, &in->routines[function], (const char *)frame, first_slot, NULL));
}
