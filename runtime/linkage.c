#include "runtime/linkage.h"
#include "runtime/special.h"

#include "runtime/array/element.h"
#include "runtime/base/escape.h"
#include "runtime/value/convert.h"

#include <stdlib.h>

typedef struct Global {
    Text name;
    Slot *slot;
    Storage storage;
} Global;

struct Linkage {
    Slot *slots;
    VECTOR(Global) globals;
    Array *global_numbers; // by name
    Array *function_numbers;

    Dispatcher *dispatch;
    void *engine;
    const Value *arguments; // of the call being dispatched
    size_t argument_count;
};

void linkage_start(Runtime *rt, Slot *globals, Dispatcher *dispatch, void *engine) {
    rt->linkage = memory_allocate(sizeof(Linkage));
    *rt->linkage = (Linkage){.slots = globals, .dispatch = dispatch, .engine = engine};
    rt->linkage->global_numbers = array_new(&rt->cx.heap);
    rt->linkage->function_numbers = array_new(&rt->cx.heap);
}

void linkage_free(Runtime *rt) {
    if (!rt->linkage)
        return;
    array_release(&rt->cx.heap, rt->linkage->global_numbers);
    array_release(&rt->cx.heap, rt->linkage->function_numbers);
    free(rt->linkage->globals.items);
    free(rt->linkage);
}

void linkage_declare_global(Runtime *rt, Text name, size_t slot, Storage storage) {
    Linkage *linkage = rt->linkage;
    element_text_set(&rt->cx, linkage->global_numbers, name, (double)linkage->globals.count);
    VECTOR_PUSH(linkage->globals, (Global){name, &linkage->slots[slot], storage});
}

void linkage_declare_function(Runtime *rt, Text name, int64_t function) {
    element_text_set(&rt->cx, rt->linkage->function_numbers, name, (double)function);
    Value *listed = element_text(&rt->cx, special_array(&rt->cx, SPECIAL_FUNCTAB), name).value;
    value_store(&rt->cx.heap, listed, value_of_string(string_from_text(&rt->cx.heap, name)));
}

static int64_t number_of(Runtime *rt, Array *numbers, Text name) {
    name = name_without_default_namespace(name);
    return element_text_exists(&rt->cx, numbers, name) ? (int64_t)element_text_number(&rt->cx, numbers, name)
                                                       : -1;
}

// Variables

static const Global *find_global(Runtime *rt, Text name) {
    int64_t number = number_of(rt, rt->linkage->global_numbers, name);
    return number < 0 ? NULL : &rt->linkage->globals.items[number];
}

static Special find_special(const Runtime *rt, Text name) {
    Special special = special_find(name);
    if (special == NOT_SPECIAL)
        return special;
    return dialect_is_in_force(&rt->cx.settings, special_table[special].dialect) ? special : NOT_SPECIAL;
}

// Inference gives a variable a narrower storage than VALUE only if that loses nothing of this value, or
// if the program never reads it.
static void store_global(Runtime *rt, const Global *global, Value value) {
    Slot *slot = global->slot;
    if (global->storage == STORAGE_VALUE) {
        value_store(&rt->cx.heap, &slot->value, value);
        return;
    }
    if (global->storage == STORAGE_STRING) {
        string_release(&rt->cx.heap, slot->string);
        slot->string = value_to_string(&rt->cx, value);
    } else if (global->storage == STORAGE_INTEGER) {
        number_to_integer(value_to_number(&rt->cx, value), &slot->integer);
    } else {
        slot->number = value_to_number(&rt->cx, value);
    }
    value_release(&rt->cx.heap, value);
}

static Value load_global(const Global *global) {
    return global->storage == STORAGE_ARRAY ? value_of_array(global->slot->array) : global->slot->value;
}

// Takes the value. A name that the program never mentions is kept in SYMTAB.
static void assign(Runtime *rt, Text name, Value value) {
    Special special = find_special(rt, name);
    const Global *global = find_global(rt, name);
    bool is_array = global && (global->storage == STORAGE_ARRAY ||
                               (global->storage == STORAGE_VALUE && value_is_array(global->slot->value)));
    if (is_array || (special != NOT_SPECIAL && special_table[special].is_array))
        runtime_fail(rt, "cannot assign to `%.*s`: it is an array", TEXT_ARGUMENTS(name));
    if (linkage_find_function(rt, name) >= 0)
        runtime_fail(rt, "cannot assign to `%.*s`: it is a function", TEXT_ARGUMENTS(name));

    if (special != NOT_SPECIAL)
        special_set(rt, special, value);
    else if (global)
        store_global(rt, global, value);
    else
        cell_assign(&rt->cx.heap, element_text(&rt->cx, special_array(&rt->cx, SPECIAL_SYMTAB), name), value);
}

static bool assign_text(Runtime *rt, Text assignment, bool has_full_stop) {
    size_t length = assignment_name_length(assignment);
    if (!length)
        return false;
    Buffer padded = {0};
    buffer_append_bytes(&padded, assignment.bytes, length);
    escape_expand(&padded, text_slice(assignment, length + 1, assignment.length));
    Text both = buffer_text(&padded);
    Text text = text_slice(both, length, both.length);

    Value value;
    if (!rt->cx.settings.posix && text_spells_typed_regex(text)) {
        Text source = text_slice(assignment, length + sizeof "=@/" - 1, assignment.length - 1);
        value = value_of_pointer(TAG_REGEX, string_from_bytes(&rt->cx.heap, source.bytes, source.length));
    } else {
        value = value_from_input(&rt->cx, text);
        if (has_full_stop && rt->formats.uses_local_point && value_holds_string(value))
            string_convert_with_full_stop(value_as_string(value));
    }
    rt->cx.reporter.position = NO_POSITION;
    assign(rt, name_without_default_namespace(text_slice(both, 0, length)), value);
    buffer_free(&padded);
    return true;
}

void linkage_assign_option(Runtime *rt, Text assignment) {
    assign_text(rt, assignment, true);
}

bool linkage_assign(Runtime *rt, Text assignment) {
    return assign_text(rt, assignment, rt->cx.settings.posix);
}

Value linkage_get_symbol(Runtime *rt, Text name) {
    Special special = find_special(rt, name);
    const Global *global = find_global(rt, name);
    Array *others = special_array(&rt->cx, SPECIAL_SYMTAB);
    if (global)
        return value_retain(load_global(global));
    if (special != NOT_SPECIAL)
        return value_retain(special_get(rt, special));
    return element_text_exists(&rt->cx, others, name) ? value_retain(element_text_get(&rt->cx, others, name))
                                                      : VALUE_UNSET;
}

void linkage_set_symbol(Runtime *rt, Text name, Value value) {
    if (!find_global(rt, name) && find_special(rt, name) == NOT_SPECIAL &&
        !element_text_exists(&rt->cx, special_array(&rt->cx, SPECIAL_SYMTAB), name))
        runtime_fail(rt, "cannot assign to SYMTAB[\"%.*s\"]: there is no such variable",
                     TEXT_ARGUMENTS(name));
    assign(rt, name, value);
}

void linkage_refresh_symbols(Runtime *rt) {
    Array *symbols = special_array(&rt->cx, SPECIAL_SYMTAB);
    for (Special special = 0; special < NOT_SPECIAL; special++) {
        const char *spelling = special_table[special].name;
        if (special == SPECIAL_SYMTAB || special == SPECIAL_FUNCTAB ||
            find_special(rt, text_of(spelling)) != special)
            continue;
        String *name = string_from_c_string(&rt->cx.heap, spelling);
        Value value = value_retain(special_get(rt, special));
        cell_assign(&rt->cx.heap, element_text(&rt->cx, symbols, string_text(name)), value);
        string_release(&rt->cx.heap, name);
    }
    for (size_t i = 0; i < rt->linkage->globals.count; i++) {
        const Global *global = &rt->linkage->globals.items[i];
        cell_assign(&rt->cx.heap, element_text(&rt->cx, symbols, global->name),
                    value_retain(load_global(global)));
    }
}

// Functions

int64_t linkage_find_function(Runtime *rt, Text name) {
    return number_of(rt, rt->linkage->function_numbers, name);
}

Value linkage_take_argument(Runtime *rt, size_t index) {
    return index < rt->linkage->argument_count ? value_retain(rt->linkage->arguments[index]) : VALUE_UNSET;
}

Value linkage_call(Runtime *rt, int64_t function, const Value *arguments, size_t count) {
    Reporter *reporter = &rt->cx.reporter;
    CallRecord call = {reporter->position, reporter->calls};
    reporter->calls = &call;
    rt->linkage->arguments = arguments;
    rt->linkage->argument_count = count;
    Value result = rt->linkage->dispatch(rt->linkage->engine, function);
    reporter->calls = call.outer;
    reporter->position = call.position;
    return result;
}
