// The program's own functions and sections, each lowered once a call has asked for it.
#include "codegen/lower/lowering.h"

#include "runtime/runtime.h"

static const char *const SECTION_NAMES[] = {"BEGIN", "BEGINFILE", "rules", "ENDFILE", "END"};

// Declaring

uint32_t new_function(Lowering *l, const char *name, Storage result) {
    IrFunction *function = ARENA_NEW(&l->ir.arena, IrFunction);
    *function = (IrFunction){.name = name, .result = result, .runs_once = true};
    VECTOR_PUSH(l->ir.functions, function);
    return (uint32_t)l->ir.functions.count - 1;
}

static bool has_other_instances(const Lowering *l, const Instance *instance) {
    for (const Instance *other = l->types->instances[instance->function->index]; other; other = other->next)
        if (other != instance && other->round == l->types->round)
            return true;
    return false;
}

// The awk name, and for one of several specialisations what it takes: `min.integer.number`.
static const char *instance_name(Lowering *l, const Instance *instance) {
    const Function *function = instance->function;
    if (function->section != SECTION_FUNCTION)
        return SECTION_NAMES[function->section];
    if (!has_other_instances(l, instance))
        return function->name.bytes;
    Buffer spelling = {0};
    buffer_printf(&spelling, "%s", function->name.bytes);
    for (size_t i = 0; i < function->parameter_count; i++)
        if (is_passed(&instance->locals[i]))
            buffer_printf(&spelling, ".%s", storage_name(instance->signature[i]));
    const char *name = arena_copy_text(&l->ir.arena, buffer_text(&spelling)).bytes;
    buffer_free(&spelling);
    return name;
}

uint32_t function_for(Lowering *l, const Instance *instance) {
    uint32_t *number = &l->function_numbers[instance->number];
    if (*number)
        return *number;
    const Function *source = instance->function;
    bool is_section = source->section != SECTION_FUNCTION;
    *number = new_function(l, instance_name(l, instance),
                           is_section ? STORAGE_VOID : type_storage(instance->result.assigned));
    IrFunction *function = l->ir.functions.items[*number];
    function->position = source->position;
    function->runs_once = is_section;
    for (size_t i = 0; i < source->parameter_count; i++)
        if (is_passed(&instance->locals[i]))
            VECTOR_PUSH(function->registers,
                        variable_register(source->parameters[i].name.bytes, &instance->locals[i]));
    function->parameter_count = (uint32_t)function->registers.count;
    VECTOR_PUSH(l->pending, instance);
    return *number;
}

void start_function(Lowering *l, uint32_t number, const Instance *instance) {
    l->function = l->ir.functions.items[number];
    l->function->code = l->spare.code;
    l->function->labels = l->spare.labels;
    l->instance = instance;
    l->position = l->function->position;
    l->temporaries = (Temporaries){0};
    for (size_t storage = 0; storage < STORAGE_COUNT; storage++)
        l->pools[storage].count = 0;
    l->result =
        l->function->result == STORAGE_VOID ? (Ref){0} : new_variable(l, "return", l->function->result);
    l->leave = l->unwind = new_label(l, "leave");
}

static void *copy_of(const void *items, size_t size) {
    return memcpy(memory_allocate(size), items, size);
}

void finish_function(Lowering *l) {
    emit_return(l, l->result);
    IrFunction *function = l->function;
    l->spare = (IrFunction){.code = function->code, .labels = function->labels};
    l->spare.code.count = l->spare.labels.count = 0;
    function->code.items = copy_of(function->code.items, function->code.count * sizeof(Instruction));
    function->code.capacity = function->code.count;
    function->labels.items = copy_of(function->labels.items, function->labels.count * sizeof(LabelInfo));
    function->labels.capacity = function->labels.count;
}

// The program's functions and sections

static void start_locals(Lowering *l) {
    const Function *source = l->instance->function;
    l->locals = ARENA_ARRAY(&l->scratch, Ref, source->parameter_count);
    for (size_t i = 0, passed = 0; i < source->parameter_count; i++) {
        const VariableType *local = &l->instance->locals[i];
        Storage storage = variable_storage(local);
        l->locals[i] = is_passed(local) ? ref_to(SPACE_LOCAL, passed++)
                                        : new_variable(l, source->parameters[i].name.bytes, storage);
        l->function->registers.items[l->locals[i].index] =
            variable_register(source->parameters[i].name.bytes, local);
        if (!is_passed(local) && storage_is_counted(storage))
            emit_transfer(l, l->locals[i], blank_value(l, storage));
        if (source->parameters[i].shape == SHAPE_ARRAY && !local->array)
            emit_into(l, l->locals[i],
                      source->parameters[i].inspected ? OP_default_placeholder : OP_default_array,
                      &l->locals[i]);
    }
}

static void lower_function(Lowering *l) {
    const Function *source = l->instance->function;
    if (l->instance->recursive || l->instance == l->types->by_name[source->index])
        APPLY(l, OP_check_depth, integer_constant(l, l->position));
    enter_new_region(l, "function", source->position);
    start_locals(l);
    l->unwind = new_label(l, "no_result");
    lower_stmt(l, source->body);
    place_label(l, l->unwind);
    emit_transfer(l, l->result, blank_value(l, l->function->result));
    place_label(l, l->leave);
    for (size_t i = source->parameter_count; i-- > 0;) // in reverse, so the next call reuses each array
        emit_release(l, l->locals[i]);
    finish_function(l);
}

static void branch_on_unwinding(Lowering *l, Unwind reason, Label then) {
    Operand matches = APPLY(l, OP_equal_integers, EMIT(l, OP_unwinding), integer_constant(l, reason));
    emit_jump_if(l, matches, then, "unwind");
}

// Where next, nextfile and exit arrive in a section. Where allowed, the first two go on to the next record.
static void lower_unwinding(Lowering *l) {
    Section section = l->instance->function->section;
    emit_jump(l, l->next_record);
    place_label(l, l->unwind);
    branch_on_unwinding(l, UNWIND_EXIT, l->leave);
    Label skip = new_label(l, "nextfile");
    Label caught = new_label(l, "next");
    if (section == SECTION_MAIN || section == SECTION_BEGINFILE)
        branch_on_unwinding(l, UNWIND_NEXTFILE, skip);
    if (section != SECTION_MAIN) {
        const char *message =
            arena_printf(&l->ir.arena, "a function ran `next` or `nextfile` during %s", l->function->name);
        APPLY(l, OP_fail_unwinding, text_constant(l, text_of(message)));
    }
    emit_jump(l, caught);
    place_label(l, skip);
    EMIT(l, OP_skip_input);
    place_label(l, caught);
    APPLY(l, OP_set_unwinding, integer_constant(l, UNWIND_NONE));
}

// Reads the next record. The reader may pause to let other threads take records, and one of those may `exit`.
static void read_for_rules(Lowering *l, Label rules) {
    emit_jump_if(l, EMIT(l, OP_read_for_rules), rules, "input.none");
    Label end_of_file = emit_if(l, EMIT(l, OP_share_input), "input.shared", "input.end");
    emit_branch(l, APPLY(l, OP_integer_is_true, EMIT(l, OP_unwinding)), l->unwind, l->next_record);
    place_label(l, end_of_file);
    open_next_file(l, l->next_record, l->leave);
}

static void lower_section(Lowering *l) {
    const Function *source = l->instance->function;
    bool is_main = source->section == SECTION_MAIN;
    Label top = new_label(l, "record");
    l->next_record = new_label(l, "record.next");
    l->unwind = new_label(l, "unwind");
    bool skips = is_main && declare_needs(l, source->body);
    place_label(l, top);
    if (is_main) {
        Label rules = new_label(l, "rules");
        enter_new_region(l, "reading input", NO_POSITION);
        if (skips)
            EMIT(l, OP_skip_unneeded);
        read_for_rules(l, rules);
        l->ir.record_loop =
            (RecordLoop){l->function_numbers[l->instance->number], rules, l->unwind, l->next_record, skips};
        place_label(l, rules);
    }
    if (source->body)
        lower_stmt(l, source->body);
    if (is_main || l->instance->unwinds)
        lower_unwinding(l);
    place_label(l, l->next_record);
    if (is_main)
        emit_loop(l, top, source->position);
    place_label(l, l->leave);
    finish_function(l);
}

void lower_pending(Lowering *l) {
    while (l->pending.count) {
        const Instance *instance = l->pending.items[--l->pending.count];
        start_function(l, l->function_numbers[instance->number], instance);
        (instance->function->section == SECTION_FUNCTION ? lower_function : lower_section)(l);
    }
}
