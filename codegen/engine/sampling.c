// The interpreter's side of the profile (codegen/ir/profile.h).
//
// A cold function has no profile, and pays nothing. Once it is warm its branches are counted. After each poll
// the steps whose operands matter get a sampling handler for their next few runs, so sampling takes a small,
// fixed share of the time and is spread over the whole of it.
#include "codegen/engine/steps.h"

#include "codegen/ir/element.h"
#include "runtime/array/paths.h"
#include "runtime/value/convert.h"
#include "runtime/value/integer.h"

enum { SAMPLES_AFTER_POLL = 3 };

// A unit polls each time its runs grow by a sixteenth, so news reaches slow and quick loops alike.
enum { POLL_FRACTION = 16 };

// What a value is

static Seen seen_in_integer(int64_t integer) {
    return -SAFE_LIMIT <= integer && integer < SAFE_LIMIT ? SEEN_WHOLE : SEEN_REAL;
}

static Seen seen_in_value(Value value) {
    if (value_is_number(value))
        return seen_in_number(value_as_number(value));
    if (value_has_tag(value, TAG_DECIMAL))
        return SEEN_INPUT;
    if (!value_is_counted(value))
        return value_is_unset(value) ? SEEN_UNSET : SEEN_HOLE;
    if (value_is_array(value))
        return SEEN_ARRAY;
    return __builtin_isnan(value_known_number(value)) ? SEEN_STRING : SEEN_INPUT;
}

static bool holds_value(Storage storage) {
    return storage == STORAGE_NUMBER || storage == STORAGE_OPTIONAL || storage == STORAGE_VALUE;
}

static const Slot *operand_of(const Interpreter *in, const Step *step, size_t index) {
    return (const Slot *)((const char *)in->slots + step->operands[index]);
}

// The window that the step's subscript would lie in, or NULL. The subscript within it is stored.
static Window *window_of(const Interpreter *in, const Step *step, Element element, int64_t *column) {
    const Context *cx = &in->rt->cx;
    Array *array = operand_of(in, step, 0)->array;
    if (element.form == OP_cell_tuple)
        return cx->usual_subsep ? paths_find_row(array, tuple_so_far(&cx->tuple), column) : NULL;
    Window *window = NULL;
    for (size_t i = 0; i < element.key_count; i++) {
        window = element.key_count == 1 ? &array->dense
                 : i                    ? window_row(window, *column)
                                        : paths_pair_window(cx, array, NULL);
        const Slot *key = operand_of(in, step, 1 + i);
        *column = key->integer;
        if (!window || (!element_has_integer_keys(element) && !number_to_integer(key->number, column)))
            return NULL;
    }
    return window;
}

static Seen seen_in_element(const Interpreter *in, const Step *step, Element element, Site *site) {
    int64_t column = 0;
    Window *window = window_of(in, step, element, &column);
    if (!window)
        return SEEN_OUTSIDE;
    RELAXED_STORE(site->kind, (uint8_t)window_kind(window));
    Cell cell;
    return window_find(window, column, &cell) ? seen_in_value(*cell.value) : SEEN_OUTSIDE;
}

// Whether an operation may round an integer, which the optimiser would like to assume that it does not.
static bool rounds(Operation operation) {
    return operation == OP_add_rounding || operation == OP_subtract_rounding ||
           operation == OP_multiply_rounding;
}

const void *take_sample(Interpreter *in, Threaded *function, const Step *step) {
    Sampler *sampler = &function->samplers[step - function->steps];
    if (!--sampler->remaining)
        function->steps[step - function->steps].handler = sampler->handler;

    Operation operation = function->source->code.items[sampler->instruction].operation;
    const OperationInfo *info = &operation_table[operation];
    Site *site = &function->sites[sampler->instruction];
    for (size_t i = 0; i < info->operand_count; i++) {
        if (holds_value(role_storage(info->operands[i])))
            RELAXED_OR(site->operands[i], seen_in_value(operand_of(in, step, i)->value));
        else if (rounds(operation))
            RELAXED_OR(site->operands[i], seen_in_integer(operand_of(in, step, i)->integer));
    }
    Element element = element_of(operation);
    if (element_may_be_dense(element))
        RELAXED_OR(site->element, seen_in_element(in, step, element, site));
    return sampler->handler;
}

// Which steps are sampled

// What `peek` found is never sampled, since it may belong to another thread.
static bool is_worth_sampling(const Instruction *instruction) {
    if (instruction->kind != IR_OPERATE || instruction->operation == OP_forget ||
        instruction->operation == OP_copy_element || instruction->operation == OP_is_present)
        return false;
    const OperationInfo *info = &operation_table[instruction->operation];
    bool is_worth_it =
        rounds(instruction->operation) || element_may_be_dense(element_of(instruction->operation));
    for (size_t i = 0; i < info->operand_count; i++)
        is_worth_it |= holds_value(role_storage(info->operands[i]));
    return is_worth_it;
}

static void arm(const Interpreter *in, Threaded *function, size_t step) {
    function->samplers[step].remaining = SAMPLES_AFTER_POLL;
    function->steps[step].handler = in->handlers->sample;
}

static void arm_unit(const Interpreter *in, Threaded *function, const Pacer *pacer) {
    for (size_t i = 0; i < pacer->sampled.count; i++)
        arm(in, function, pacer->sampled.items[i]);
}

// An array is filled once and used long after, so the holes that were seen at first must not count for ever.
static void forget_old_elements(Threaded *function, const Pacer *pacer) {
    for (size_t i = 0; i < pacer->sampled.count; i++) {
        Site *site = &function->sites[function->samplers[pacer->sampled.items[i]].instruction];
        uint8_t recent = RELAXED_LOAD(site->element);
        if (recent)
            RELAXED_STORE(site->earlier_element, recent);
        RELAXED_STORE(site->element, 0);
    }
}

// Each loop comes after those that are in it, so the first to hold the instruction is the innermost.
static Pacer *innermost_unit(const Interpreter *in, Threaded *function, uint32_t at, size_t first_loop) {
    for (Pacer *loop = function->loops.items + first_loop;
         loop < function->loops.items + function->loops.count; loop++)
        if (extent_holds(unit_extent(in->ir, loop->state->unit), at))
            return loop;
    return &function->calls;
}

static void start_profile(Interpreter *in, Threaded *function) {
    const IrFunction *source = function->source;
    tiering_watch(in->tiering, function->number);
    Loops loops = in->tiering->loops[function->number];
    FunctionProfile *profile = &in->tiering->profiles[function->number];
    function->sites = atomic_load(&profile->sites);
    function->samplers = ARENA_ARRAY(&in->arena, Sampler, function->step_at[source->code.count]);
    function->calls.count = &profile->calls;
    for (size_t i = 0; i < loops.count; i++) {
        function->loops.items[i].state = &loops.items[i];
        function->loops.items[i].count = &function->sites[loops.items[i].unit.loop].taken;
    }
    size_t loops_passed = 0;
    for (uint32_t at = 0; at < source->code.count && !in->is_bystander; at++) {
        uint32_t step = function->step_at[at];
        loops_passed += source->code.items[at].kind == IR_LOOP;
        if (source->code.items[at].kind == IR_BRANCH)
            function->steps[step].site = &function->sites[at];
        if (!is_worth_sampling(&source->code.items[at]))
            continue;
        function->samplers[step] = (Sampler){function->steps[step].handler, at};
        Pacer *unit = innermost_unit(in, function, at, loops_passed);
        VECTOR_PUSH(unit->sampled, step);
        arm(in, function, step);
    }
}

void sample_again(Interpreter *in, Threaded *function, const Step *from) {
    enum { STEPS_SAMPLED = 16 };
    if (!function->sites)
        start_profile(in, function);
    size_t end = function->step_at[function->source->code.count];
    for (size_t step = (size_t)(from - function->steps), left = STEPS_SAMPLED; step < end && left;
         step++, left--)
        if (function->samplers[step].handler)
            arm(in, function, step);
}

static uint32_t poll_interval(const Policy *policy, uint64_t runs) {
    if (!policy->poll)
        return INT32_MAX;
    return runs / POLL_FRACTION < policy->longest_interval ? (uint32_t)(runs / POLL_FRACTION) + 1
                                                           : policy->longest_interval;
}

NativeEntry *pacer_poll(Interpreter *in, Threaded *function, Pacer *pacer) {
    const Policy *policy = &in->tiering->policy;
    uint32_t runs = pacer->interval ? pacer->interval : 1;
    pacer->runs += runs;
    if (!function->steps)
        steps_prepare(in, function);
    if (!function->sites && pacer->runs >= policy->warm_runs)
        start_profile(in, function);
    if (pacer->count && !in->is_bystander)
        RELAXED_ADD(*pacer->count, runs);

    NativeEntry *code = pacer->state ? atomic_load(&pacer->state->code) : NULL;
    if (pacer->state && !code && policy->poll) {
        bool has_doubled = (pacer->runs ^ (pacer->runs - runs)) > pacer->runs - runs;
        if (has_doubled)
            forget_old_elements(function, pacer);
        arm_unit(in, function, pacer);
        code = policy->poll(policy->owner, pacer->state, pacer->runs);
    }
    if (code && pacer != &function->calls && !in->is_bystander)
        RELAXED_ADD(function->sites[pacer->state->unit.loop].untaken, 1);
    pacer->interval = code ? 1 : poll_interval(policy, pacer->runs);
    pacer->countdown = (int32_t)pacer->interval;
    return code;
}
