// Calls of a function that is chosen by its name at run time.
//
// The runtime turns the name into the function's number, and a dispatcher finds the function by a binary
// search, whose leaves are ordinary calls. `@f(x)` calls the dispatcher for its number of arguments. Where
// the profile shows one target, the optimiser prunes the search to guards and inlines what is left. The
// runtime's own calls, such as those of a sort, go to ENTRY_DISPATCH, which fetches its arguments from there.
#include "codegen/lower/lowering.h"

// A dispatcher's parameters are the function's number and then the arguments.
static Operand argument_at(Lowering *l, uint32_t index) {
    if (l->function == l->ir.functions.items[ENTRY_DISPATCH])
        return APPLY(l, OP_take_argument, integer_constant(l, index));
    if (1 + index >= l->function->parameter_count)
        return blank_value(l, STORAGE_VALUE);
    return APPLY(l, OP_retain_value,
                 operand_of(l, ref_to(SPACE_LOCAL, 1 + index), type_of_role(ROLE_ANYTHING)));
}

static void dispatch_to(Lowering *l, const Instance *callee) {
    Temporaries temporaries = l->temporaries;
    Operand *arguments = ARENA_ARRAY(&l->scratch, Operand, callee->function->parameter_count);
    for (uint32_t i = 0, passed = 0; i < callee->function->parameter_count; i++)
        if (is_passed(&callee->locals[i]))
            arguments[passed++] = argument_at(l, i);
    Operand result = emit_call(l, function_for(l, callee), arguments, callee->result.assigned);
    emit_transfer(l, l->result, own(l, result, STORAGE_VALUE));
    release_since(l, 0);
    emit_jump(l, l->leave);
    l->temporaries = temporaries;
}

// A binary search for the function with that number, among those from `low` up to `high`.
static void dispatch_among(Lowering *l, Operand number, size_t low, size_t high) {
    while (low < high && !l->types->by_name[low])
        low++;
    while (low < high && !l->types->by_name[high - 1])
        high--;
    if (high - low == 1) {
        dispatch_to(l, l->types->by_name[low]);
    } else if (low < high) {
        size_t middle = low + (high - low) / 2;
        Operand is_below = APPLY(l, OP_less_integers, number, integer_constant(l, (int64_t)middle));
        Label above = emit_if(l, is_below, "below", "above");
        dispatch_among(l, number, low, middle);
        place_label(l, above);
        dispatch_among(l, number, middle, high);
    }
}

static uint32_t new_dispatcher(Lowering *l, uint32_t number, size_t argument_count) {
    IrFunction *function = l->ir.functions.items[number];
    function->runs_once = false;
    function->parameter_count = 1 + (uint32_t)argument_count;
    VECTOR_PUSH(function->registers, (Register){"function", STORAGE_INTEGER});
    for (size_t i = 0; i < argument_count; i++)
        VECTOR_PUSH(function->registers, (Register){"argument", STORAGE_VALUE});
    return number;
}

static void lower_dispatcher(Lowering *l, uint32_t number) {
    start_function(l, number, NULL);
    dispatch_among(l, operand_of(l, ref_to(SPACE_LOCAL, 0), type_of_role(ROLE_COUNT)), SECTION_FUNCTION,
                   l->types->program->functions.count);
    emit_transfer(l, l->result, blank_value(l, STORAGE_VALUE));
    place_label(l, l->leave);
    for (uint32_t i = 1; i < l->function->parameter_count; i++)
        emit_release(l, ref_to(SPACE_LOCAL, i));
    finish_function(l);
}

void lower_entry_dispatcher(Lowering *l) {
    lower_dispatcher(l, new_dispatcher(l, ENTRY_DISPATCH, 0));
}

void lower_call_dispatchers(Lowering *l) {
    for (size_t count = 0; count < COUNT_OF(l->dispatchers); count++)
        if (l->dispatchers[count])
            lower_dispatcher(l, l->dispatchers[count]);
}

static uint32_t dispatcher_for(Lowering *l, size_t argument_count) {
    uint32_t *number = &l->dispatchers[argument_count];
    if (!*number) {
        const char *name = arena_printf(&l->ir.arena, "dispatch.%zu", argument_count);
        *number = new_dispatcher(l, new_function(l, name, STORAGE_VALUE), argument_count);
    }
    return *number;
}

static Operand call_through_runtime(Lowering *l, Operand name, const Operand *arguments, size_t count) {
    for (size_t i = 0; i < count; i++)
        APPLY(l, OP_push_argument, arguments[i]);
    return APPLY(l, OP_call_named, name, integer_constant(l, (int64_t)count));
}

// Each arm takes the arguments' references. The second is for a built-in, or a name that is nothing.
Operand emit_indirect_call(Lowering *l, Operand name, const Operand *arguments, size_t count) {
    if (!l->types->survey.any_callable || count >= COUNT_OF(l->dispatchers))
        return call_through_runtime(l, name, arguments, count);
    Operand passed[COUNT_OF(l->dispatchers)];
    name = convert(l, name, STORAGE_TEXT);
    passed[0] = APPLY(l, OP_find_function, name);
    memcpy(passed + 1, arguments, count * sizeof *arguments);
    Type type = type_of_kinds(KINDS_SCALAR);
    Operand result = new_temporary(l, STORAGE_VALUE, type);
    Label known = new_label(l, "call.function");
    Label other = new_label(l, "call.other");
    Label end = new_label(l, "call.end");
    emit_branch(l, APPLY(l, OP_less_integers, passed[0], integer_constant(l, 0)), other, known);

    place_label(l, known);
    emit_transfer(l, result.ref, emit_call(l, dispatcher_for(l, count), passed, type));
    mark_unowned(l, result.ref);
    emit_jump(l, end);
    place_label(l, other);
    for (size_t i = 0; i < count; i++)
        mark_owned(l, arguments[i].ref);
    emit_transfer(l, result.ref, call_through_runtime(l, name, arguments, count));
    place_label(l, end);
    return result;
}
