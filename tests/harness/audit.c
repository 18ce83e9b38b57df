// All that jitawk-audit has and jitawk has not: a check that no operation does more than its row admits to.
//
// The linker sends two of the interpreter's calls here, so that every step goes through the sampling handler.
// Each part of the state is fingerprinted before an operation and after it. A part that has changed must be
// one that the row WRITES, and an operation that reports an error must be one that the optimiser leaves in
// place. Nothing here can see what an operation reads, or what it does to the WORLD. Each thread is followed
// by itself, so the rows that pass work between them are checked too.
//
// To show that a false row is noticed, JITAWK_AUDIT_AS_PURE names an operation whose effects are ignored.
#include "codegen/engine/steps.h"

#include "runtime/array/element.h"
#include "runtime/array/keys.h"

#include <unistd.h>

enum {
    AUDITS_OF_STEP = 40,    // after which the step is trusted, so that long loops stay quick
    LARGEST_ARRAY = 2000,   // the elements of a larger one are not looked at
    LONGEST_TEXT = 1 << 12, // nor are the bytes of a text beyond these
    STATUS_OF_FALSE_ROW = 70,
};

typedef struct Fingerprint {
    uint64_t of[STATE_COUNT];
} Fingerprint;

typedef struct Watched {
    Array *array; // retained
    bool is_own;  // the row's ELEMENTS, SHAPE, LAYOUT and SUBARRAYS may mean this array
    bool is_special;
    Fingerprint before;
} Watched;

// The operation that is running.
static _Thread_local struct Audit {
    Runtime *rt;
    const OperationInfo *info; // NULL if there is none
    Effects effects;
    const Value *cell;
    const Buffer *buffer;
    const Keys *keys;
    Fingerprint before;
    VECTOR(Watched) arrays;
    ReportHandler *report; // the runtime's own
} audit;

// Fingerprints

static uint64_t mix(uint64_t seed, uint64_t word) {
    return random_scramble(seed * 31 + word + 1);
}

static uint64_t of_bytes(const char *bytes, size_t length) {
    uint64_t hash = length;
    for (size_t i = 0; i < length && i < LONGEST_TEXT; i++)
        hash = hash * 1000003 + (unsigned char)bytes[i];
    return hash;
}

static uint64_t of_text(Text text) {
    return of_bytes(text.bytes, text.length);
}

static uint64_t of_buffer(const Buffer *buffer) {
    return buffer ? of_bytes(buffer->bytes, buffer->length) : 0;
}

static uint64_t of_value(Value value) {
    return value_holds_string(value) ? mix(value.bits, of_text(string_text(value_as_string(value))))
                                     : value.bits;
}

// An element that is unset counts towards the shape alone, as one that has just been created must.
static void add_cell(Fingerprint *print, uint64_t key, const Value *cell) {
    print->of[STATE_SHAPE] += mix(key, 0);
    print->of[STATE_LAYOUT] += mix(key, (uintptr_t)cell);
    print->of[STATE_ELEMENTS] += value_is_unset(*cell) ? 0 : mix(key, of_value(*cell));
    print->of[STATE_SUBARRAYS] += value_is_array(*cell) ? mix(key, cell->bits) : 0;
}

static Fingerprint of_array(Array *array) {
    Context *cx = &audit.rt->cx;
    Fingerprint print = {.of[STATE_SHAPE] = array_length(array)};
    print.of[STATE_LAYOUT] = mix(mix((uintptr_t)array->dense.items, array->dense.size),
                                 array->paths ? array->paths->pairs.cost + array->paths->tuple_count : 0);
    if (array_length(array) > LARGEST_ARRAY)
        return print;
    TupleBuilder tuple = cx->tuple; // the program may be in the middle of one
    cx->tuple = (TupleBuilder){0};
    Keys *keys = keys_of(&cx->heap, array);
    while (keys_advance(&cx->heap, keys))
        add_cell(&print, of_text(string_text(keys_string(cx, keys))), element_key(cx, array, keys).value);
    keys_free(&cx->heap, keys);
    free(cx->tuple.items);
    cx->tuple = tuple;
    return print;
}

// Splitting $0, and joining it again after an edit, are put off until they are needed, and change nothing.
static uint64_t of_record(const Record *record) {
    if (!record->edited)
        return mix(of_text(record->text), of_value(record->terminator));
    uint64_t hash = mix(mix(of_text(record->source), record->split.count), of_value(record->terminator));
    for (size_t i = 0; i < record->edits.count; i++)
        hash = mix(hash, of_value(record->edits.items[i].value));
    return hash;
}

static uint64_t of_streams(const Streams *streams) {
    uint64_t hash = mix(mix(streams->count, (uintptr_t)streams->last_line.bytes), streams->last_line.length);
    return mix(mix(hash, (uint64_t)streams->input.index), streams->input.open);
}

static Fingerprint of_runtime(const Runtime *rt) {
    const Context *cx = &rt->cx;
    Fingerprint print = {0};
    if (audit.cell)
        add_cell(&print, 0, audit.cell);
    for (unsigned special = 0; special < SPECIAL_COUNT; special++)
        print.of[special_state(special)] += mix(special, of_value(cx->specials[special]));
    print.of[STATE_RECORD] = of_record(&rt->record);
    print.of[STATE_COUNTERS] = mix((uint64_t)rt->record.nr, (uint64_t)rt->record.fnr);
    print.of[STATE_BUFFERS] =
        mix(mix(of_buffer(&cx->scratch), of_buffer(&rt->streams.output.buffer)), of_buffer(audit.buffer));
    print.of[STATE_TUPLE] = of_bytes((const char *)cx->tuple.items, cx->tuple.count * sizeof(uint64_t));
    print.of[STATE_REGEXES] = mix(rt->regexes.cached_bytes, rt->regexes.evictions);
    print.of[STATE_STREAMS] = of_streams(&rt->streams);
    print.of[STATE_RANDOM] = rt->random.state;
    print.of[STATE_ARGUMENTS] = cx->arguments.count;
    print.of[STATE_UNWINDING] = (uint64_t)cx->unwinding;
    print.of[STATE_CONTROL] = mix((uint64_t)rt->exit_status, audit.keys ? audit.keys->remaining : 0);
    const Handover *handover = &rt->handover;
    print.of[STATE_LOG] = mix(mix(handover->log.length, (uintptr_t)handover->next),
                              mix(mix(handover->held.count, handover->notices.count), handover->stopped));
    return print;
}

// Judging

static _Noreturn void reject(const char *deed, const char *state) {
    fprintf(stderr, "jitawk: false effects: `%s` %s%s\n", audit.info->name, deed, state);
    _exit(STATUS_OF_FALSE_ROW);
}

static void compare(Fingerprint before, Fingerprint after, unsigned admitted) {
#define STATE(name) #name,
    static const char *const NAMES[] = {STATES(STATE)};
#undef STATE
    for (size_t state = 0; state < STATE_COUNT; state++)
        if (before.of[state] != after.of[state] && !(admitted >> state & 1))
            reject("changed ", NAMES[state]);
}

static void stop_watching(void) {
    FOR_EACH_ITEM(each, audit.arrays)
        array_release(&audit.rt->cx.heap, each->array);
    free(audit.arrays.items);
    audit.rt->cx.reporter.handler = audit.report;
    audit = (struct Audit){.report = audit.report};
}

static void report(void *owner, Severity severity, const char *format, va_list arguments) {
    if (!(audit.effects & (FAILS | LOCATED)) && !effects_written(audit.effects))
        reject("reported: ", format);
    audit.effects |= WRITES(BUFFERS, LOG); // what has been printed goes out first, and a worker stops
    if (severity == SEVERITY_ERROR)        // a worker goes on, but never finishes this operation
        stop_watching();
    audit.report(owner, severity, format, arguments);
}

static void finish_operation(void) {
    unsigned written = effects_written(audit.effects);
    bool appends_to_log = audit.buffer == &audit.rt->handover.log && (written & STATE_BITS(BUFFERS));
    compare(audit.before, of_runtime(audit.rt), written | (appends_to_log ? STATE_BITS(LOG) : 0));
    FOR_EACH_ITEM(each, audit.arrays) {
        bool is_procinfo = each->array == special_array(&audit.rt->cx, SPECIAL_PROCINFO);
        bool as_special = (each->is_special && (written & STATE_BITS(SPECIALS))) ||
                          (is_procinfo && (written & STATE_BITS(ERROR)));
        compare(each->before, of_array(each->array), as_special ? EVERY_STATE : each->is_own ? written : 0);
    }
    stop_watching();
}

// Watching

static void watch(Array *array, bool is_own, bool is_special) {
    FOR_EACH_ITEM(shared, audit.rt->handover.shared_arrays)
        if (*shared->variable == array) // only the main thread may take its fingerprint
            return;
    FOR_EACH_ITEM(each, audit.arrays) {
        if (each->array == array) {
            each->is_special |= is_special;
            return;
        }
    }
    VECTOR_PUSH(audit.arrays, (Watched){array_retain(array), is_own, is_special, of_array(array)});
}

static void watch_operands(const Interpreter *in, const Step *step) {
    audit.cell = NULL;
    audit.buffer = NULL;
    audit.keys = NULL;
    for (size_t i = 0; i < audit.info->operand_count; i++) {
        Role role = audit.info->operands[i];
        const Slot *operand = (const Slot *)((const char *)in->slots + step->operands[i]);
        if (role_storage(role) == STORAGE_ARRAY && !role_is_owned(role))
            watch(operand->array, true, false);
        audit.cell = role == ROLE_CELL ? operand->cell.value : audit.cell;
        audit.buffer = role == ROLE_BUFFER ? operand->buffer : audit.buffer;
        audit.keys = role == ROLE_KEYS ? operand->keys : audit.keys;
    }
}

// An operation that is given an array must leave the others alone. A cell may be in any of them.
static void watch_other_arrays(const Interpreter *in, const Threaded *function) {
    bool may_be_own = !audit.arrays.count;
    for (unsigned special = 0; special < SPECIAL_COUNT; special++)
        if (value_is_array(audit.rt->cx.specials[special]))
            watch(special_array(&audit.rt->cx, special), may_be_own, true);
    if (function->number == ENTRY_SETUP || function->number == ENTRY_TEARDOWN)
        return;
    for (size_t i = 0; i < in->ir->globals.count; i++)
        if (in->ir->globals.items[i].storage == STORAGE_ARRAY)
            watch(in->slots[i].array, may_be_own, false);
}

static void begin_operation(Interpreter *in, const Threaded *function, const Step *step,
                            Operation operation) {
    const char *as_pure = getenv("JITAWK_AUDIT_AS_PURE");
    audit.rt = in->rt;
    audit.info = &operation_table[operation];
    audit.effects = as_pure && strcmp(as_pure, audit.info->name) == 0 ? PURE : audit.info->effects;
    audit.report = in->rt->cx.reporter.handler;
    in->rt->cx.reporter.handler = report;
    watch_operands(in, step);
    watch_other_arrays(in, function);
    audit.before = of_runtime(in->rt);
}

// Getting between the steps. A test may ask for the JIT, which needs the sampling handler for itself.

// NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp, readability-identifier-naming): the
// linker's names
void __real_steps_prepare(Interpreter *in, Threaded *function);
const void *__real_take_sample(Interpreter *in, Threaded *function, const Step *step);

static bool only_interprets(const Interpreter *in) {
    return !in->tiering->policy.poll;
}

void __wrap_steps_prepare(Interpreter *in, Threaded *function) {
    __real_steps_prepare(in, function);
    if (!only_interprets(in))
        return;
    uint32_t count = (uint32_t)function->source->code.count;
    function->samplers = ARENA_ARRAY(&in->arena, Sampler, function->step_at[count]);
    for (uint32_t at = 0; at < count; at++) {
        uint32_t step = function->step_at[at];
        if (step == function->step_at[at + 1])
            continue;
        function->samplers[step] = (Sampler){function->steps[step].handler, at, AUDITS_OF_STEP};
        function->steps[step].handler = in->handlers->sample;
    }
}

const void *__wrap_take_sample(Interpreter *in, Threaded *function, const Step *step) {
    if (!only_interprets(in))
        return __real_take_sample(in, function, step);
    if (audit.info)
        finish_operation();
    Sampler *sampler = &function->samplers[step - function->steps];
    const Instruction *instruction = &function->source->code.items[sampler->instruction];
    if (instruction->kind == IR_OPERATE && !(operation_table[instruction->operation].effects & REENTERS) &&
        sampler->remaining) {
        sampler->remaining--;
        begin_operation(in, function, step, instruction->operation);
    }
    return sampler->handler;
}
// NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp, readability-identifier-naming)
