// Adding to the types of variables and arrays, and telling the statements that have read them.
#include "frontend/types/inference.h"

void note_origin(Origins *origins, Type type, const Expr *source) {
    type = type_without(type, KIND_UNSET);
    const Expr **origin = type.kinds == KIND_STRING ? &origins->string : &origins->dynamic;
    if (type_within(type, KINDS_NUMBER))
        origin = &origins->number;
    if (type.kinds && !*origin)
        *origin = source;
}

void invalidate_dependents(Inference *in, Dependent **dependents) {
    for (; *dependents; *dependents = (*dependents)->next) {
        (*dependents)->top->is_current = false;
        in->changed = true;
    }
}

// Callers read this along with the result.
void note_unwinding(Inference *in) {
    if (!in->instance->unwinds)
        invalidate_dependents(in, &in->instance->result.dependents);
    in->instance->unwinds = true;
}

// Arrays

ArrayClass *new_array_class(Inference *in) {
    ArrayClass *array = ARENA_NEW(&in->types.arena, ArrayClass);
    array->element_kinds = in->specialise ? 0 : KINDS_ANY;
    return array;
}

void unify_arrays(Inference *in, ArrayClass *left, ArrayClass *right) {
    left = array_class_root(left);
    right = array_class_root(right);
    if (left == right)
        return;
    invalidate_dependents(in, &left->dependents); // so that they come to depend on `right`
    if (left->element_kinds & ~right->element_kinds)
        invalidate_dependents(in, &right->dependents);
    left->merged_into = right;
    right->element_kinds |= left->element_kinds;
    right->subscript_kinds |= left->subscript_kinds;
    note_origin(&right->origins, type_of_kinds(KIND_REAL), left->origins.number);
    note_origin(&right->origins, type_of_kinds(KIND_STRING), left->origins.string);
    note_origin(&right->origins, type_of_kinds(KIND_INPUT), left->origins.dynamic);
}

// Elements are held as doubles, so their ranges are not kept.
void add_elements(Inference *in, ArrayClass *array, Type type, const Expr *source) {
    array = array_class_root(array);
    unsigned kinds = type.kinds & KIND_INTEGER ? type_join(type, type_of_kinds(KIND_REAL)).kinds : type.kinds;
    if (kinds & ~array->element_kinds)
        invalidate_dependents(in, &array->dependents);
    array->element_kinds |= kinds;
    note_origin(&array->origins, type, source);
}
