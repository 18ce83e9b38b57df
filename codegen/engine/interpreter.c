// Runs the steps of steps.h, and makes the calls between them and compiled code.
#include "codegen/engine/steps.h"

#include "codegen/engine/side_exit.h"
#include "runtime/base/word.h"
#include "runtime/meanings.h"

#include <alloca.h>

// Runs from the step until the function returns. With no step it only tells the interpreter its handlers.
static Word execute(Interpreter *in, Threaded *function, const Step *step);

Interpreter *interpreter_new(Runtime *rt, Tiering *tiering) {
    const IrProgram *ir = tiering->ir;
    Interpreter *in = memory_allocate(sizeof *in);
    *in =
        (Interpreter){.ir = ir, .rt = rt, .tiering = tiering, .is_bystander = !tiering->policy.wants_profile};
    in->functions = ARENA_ARRAY(&in->arena, Threaded, ir->functions.count);
    size_t count = ir->globals.count + ir->constants.count;
    size_t most_parameters = 0;
    for (uint32_t i = 0; i < ir->functions.count; i++) {
        const IrFunction *source = ir->functions.items[i];
        in->functions[i] =
            (Threaded){source, i, (Offset)(count * sizeof(Slot)), .calls.state = &tiering->functions[i]};
        count += source->registers.count;
        most_parameters =
            source->parameter_count > most_parameters ? source->parameter_count : most_parameters;
    }
    if (count > UINT32_MAX / sizeof(Slot))
        memory_exhausted();
    in->slots = memory_allocate_zeroed(count, sizeof(Slot));
    in->passing = ARENA_ARRAY(&in->arena, Slot, most_parameters);
    execute(in, NULL, NULL);
    return in;
}

void interpreter_free(Interpreter *in) {
    for (Threaded *function = in->functions; function < in->functions + in->ir->functions.count; function++) {
        free(function->calls.sampled.items);
        for (size_t i = 0; i < function->loops.count; i++)
            free(function->loops.items[i].sampled.items);
    }
    arena_free(&in->arena);
    free(in->slots);
    free(in);
}

void interpreter_leave_profile_alone(Interpreter *in) {
    in->is_bystander = true;
}

Tiering *interpreter_tiering(const Interpreter *in) {
    return in->tiering;
}

Slot *interpreter_globals(Interpreter *in) {
    return in->slots;
}

const volatile bool *interpreter_is_in_compiled_code(const Interpreter *in) {
    return &in->is_in_compiled_code;
}

// Frames

static Slot *frame_of(const Interpreter *in, const Threaded *function) {
    return (Slot *)((char *)in->slots + function->frame);
}

// How a function's frame is to be filled before it runs, and where it then starts.
typedef struct Start {
    const Slot *values;
    const Frame *resumed; // NULL for a call, whose values are its arguments
    Word result;          // of the frame within a resumed one
} Start;

static const Step *fill_frame(Interpreter *in, const Threaded *function, const Start *start) {
    Slot *frame = frame_of(in, function);
    const Frame *resumed = start->resumed;
    if (!resumed) {
        for (uint32_t i = 0; i < function->source->parameter_count; i++)
            frame[i].integer = start->values[i].integer;
        return function->steps;
    }
    for (uint32_t i = 0; i < resumed->register_count; i++)
        frame[resumed->registers[i]] = start->values[i];
    if (resumed->result.space != SPACE_NONE)
        word_store((char *)&(resumed->result.space == SPACE_LOCAL ? frame : in->slots)[resumed->result.index],
                   start->result);
    return &function->steps[function->step_at[resumed->instruction]];
}

static NOINLINE Word run_in_own_frame(Interpreter *in, Threaded *function, const Start *start) {
    if (UNLIKELY(function->depth && !function->saved))
        steps_find_saved(in, function);
    char *slots = (char *)in->slots;
    size_t count = function->depth ? function->saved_count : 0;
    Word *saved = alloca((count + 1) * sizeof(Word));
    for (size_t i = 0; i < count; i++)
        saved[i] = word_load(slots + function->saved[i]);
    function->depth++;
    Word result = execute(in, function, fill_frame(in, function, start));
    function->depth--;
    for (size_t i = 0; i < count; i++)
        word_store(slots + function->saved[i], saved[i]);
    return result;
}

// Calls

static inline Word run_compiled(Interpreter *in, NativeEntry *code, const Threaded *function, Slot *frame) {
    in->is_in_compiled_code = true;
    Word result = code(in->rt, in->slots, frame, function->number);
    in->is_in_compiled_code = false;
    return result;
}

static inline NativeEntry *code_for_call(Interpreter *in, Threaded *callee) {
    NativeEntry *code = atomic_load_explicit(&callee->calls.state->code, memory_order_acquire);
    return code || LIKELY(--callee->calls.countdown > 0) ? code : pacer_poll(in, callee, &callee->calls);
}

// The usual call puts its arguments straight into a frame that nothing is using.
static ALWAYS_INLINE Word make_call(Interpreter *in, const Call *call, const char *slots) {
    Threaded *callee = call->callee;
    NativeEntry *code = code_for_call(in, callee);
    bool is_usual = !code && !callee->depth;
    Slot *passed = is_usual ? frame_of(in, callee) : in->passing;
    for (uint32_t i = 0; i < call->count; i++)
        word_store((char *)&passed[i], word_load(slots + call->arguments[i]));
    if (code)
        return run_compiled(in, code, callee, passed);
    if (!is_usual)
        return run_in_own_frame(in, callee, &(Start){passed});
    callee->depth = 1;
    Word result = execute(in, callee, callee->steps);
    callee->depth = 0;
    return result;
}

// The main thread's runtime has two interpreters, the program's and the plans', so each call says which one
// compiled code is to come back to.
Word interpreter_call(Interpreter *in, uint32_t function, Slot *arguments) {
    void *outer_engine = in->rt->engine;
    in->rt->engine = in;
    bool was_in_compiled_code = in->is_in_compiled_code;
    in->is_in_compiled_code = false;
    Threaded *callee = &in->functions[function];
    NativeEntry *code = code_for_call(in, callee);
    Word result =
        code ? run_compiled(in, code, callee, arguments) : run_in_own_frame(in, callee, &(Start){arguments});
    in->is_in_compiled_code = was_in_compiled_code;
    in->rt->engine = outer_engine;
    return result;
}

Word interpreter_entry(Runtime *rt, __attribute__((unused)) Slot *globals, Slot *frame, uint32_t function) {
    return interpreter_call(rt->engine, function, frame);
}

// Lists the calls that were inlined around a frame, innermost first, in `records`, and returns the list.
static const CallRecord *record_callers(const Interpreter *in, const Frame *frame, CallRecord *records) {
    if (!frame->caller)
        return in->rt->cx.reporter.calls;
    const Frame *caller = frame->caller;
    *records =
        (CallRecord){in->functions[caller->function].source->code.items[caller->instruction - 1].position,
                     record_callers(in, caller, records + 1)};
    return records;
}

// Each call that was in progress is finished in turn, from the innermost. A loop's own frame is the
// interpreter's already, so it is only brought up to date.
Word interpreter_resume(Runtime *rt, __attribute__((unused)) Slot *globals, Word address,
                        const Slot *values) {
    SideExit *exit = (SideExit *)address;
    Interpreter *in = rt->engine;
    in->is_in_compiled_code = false;
    if (exit->assumption != ASSUME_NOTHING)
        in->tiering->policy.note_failure(in->tiering->policy.owner, exit);
    size_t depth = 1;
    for (const Frame *frame = exit->frame->caller; frame; frame = frame->caller)
        depth++;
    rt->cx.reporter.calls = record_callers(in, exit->frame, alloca(depth * sizeof(CallRecord)));
    Start start = {values, exit->frame};
    for (; start.resumed;
         start.values += start.resumed->register_count, start.resumed = start.resumed->caller) {
        Threaded *function = &in->functions[start.resumed->function];
        if (!function->steps)
            steps_prepare(in, function);
        if (exit->assumption != ASSUME_NOTHING)
            sample_again(in, function, &function->steps[function->step_at[start.resumed->instruction]]);
        if (!start.resumed->caller && exit->state->unit.loop != WHOLE_FUNCTION) {
            fill_frame(in, function, &start);
            return start.resumed->instruction;
        }
        start.result = run_in_own_frame(in, function, &start);
        if (start.resumed->caller)
            rt->cx.reporter.calls = rt->cx.reporter.calls->outer;
    }
    in->is_in_compiled_code = true;
    return start.result;
}

// Returns the step at which the function goes on.
static NOINLINE const Step *poll_loop(Interpreter *in, Threaded *function, const Step *step) {
    NativeEntry *code = pacer_poll(in, function, step->pacer);
    return code
               ? &function->steps[function->step_at[run_compiled(in, code, function, frame_of(in, function))]]
               : step->top;
}

// The steps

// NOLINTBEGIN(bugprone-macro-parentheses, readability-function-size): the handlers are labels of one function

#define GO_TO(next)           \
    do {                      \
        step = (next);        \
        goto * step->handler; \
    } while (0)

#define STEP_AT(from, distance) ((const Step *)((const char *)(from) + (distance)))

#define BRANCH(branch, condition)                 \
    if (condition) {                              \
        RELAXED_ADD((branch)->site->taken, 1);    \
        GO_TO(STEP_AT(branch, (branch)->target)); \
    }                                             \
    RELAXED_ADD((branch)->site->untaken, 1);      \
    GO_TO(STEP_AT(branch, (branch)->otherwise));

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
    BRANCH(step + 1, meaning)                               \
    }

#define LIST_TEST(name) .test[OP_##name] = &&test_##name,
#define LIST_NO_TEST(name)

static Word execute(Interpreter *in, Threaded *function, const Step *step) {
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
        .sample = &&sample,
    };
    if (UNLIKELY(!step)) {
        in->handlers = &handlers;
        return 0;
    }
    Runtime *rt = in->rt;
    char *slots = (char *)in->slots;
    GO_TO(step);

#define OPERATION(name, result, ...) \
    BY_RESULT(result, HANDLE_EFFECT, HANDLE_TEST, HANDLE_VALUE)(name, result, __VA_ARGS__)
#include "runtime/operations.def"

copy:
    word_store(slots + step->result, word_load(slots + step->operands[0]));
    GO_TO(step + 1);
call: {
    CallRecord record = {step->position, rt->cx.reporter.calls};
    rt->cx.reporter.calls = &record;
    Word result = make_call(in, step->call, slots);
    rt->cx.reporter.calls = record.outer;
    if (step->call->has_result)
        word_store(slots + step->result, result);
    GO_TO(step + 1);
}
jump:
    GO_TO(STEP_AT(step, step->target));
branch:
    BRANCH(step, slots[step->result])
loop:
    if (LIKELY(--step->pacer->countdown > 0))
        GO_TO(step->top);
    GO_TO(poll_loop(in, function, step));
sample:
    goto *take_sample(in, function, step);
leave:
    return word_load(slots + step->operands[0]);
}

// NOLINTEND(bugprone-macro-parentheses, readability-function-size)
