// Conversions between storages. An operand's type says what it can really hold, which is often less than
// its storage could, and so picks the cheapest operation that is right.
#include "codegen/lower/lowering.h"

#include <assert.h>
#include <stdlib.h>

enum { KINDS_WITH_STRING = KIND_STRING | KIND_REGEX };

// A change of representation, which keeps the type.
static ALWAYS_INLINE Operand recast(Lowering *l, Operation operation, Operand operand) {
    Operand result = EMIT(l, operation, operand.ref);
    return (Operand){.ref = result.ref, .storage = result.storage, .type = operand.type};
}

static bool is_text(Operand operand) {
    return operand.storage == STORAGE_TEXT || operand.storage == STORAGE_STRING;
}

static Operand to_number(Lowering *l, Operand operand) {
    Operation operation = OP_value_to_number;
    Ref ref = operand.ref;
    if (operand.storage == STORAGE_BOOL || operand.storage == STORAGE_INTEGER) {
        ref = convert(l, operand, STORAGE_INTEGER).ref;
        if (ref.space == SPACE_CONSTANT)
            return number_constant(l, (double)l->ir.constants.items[ref.index].value.integer);
        operation = OP_integer_to_number;
    } else if (is_text(operand)) {
        operation = operand.storage == STORAGE_TEXT ? OP_text_to_number : OP_string_to_number;
    } else if (type_within(operand.type, KINDS_NUMBER)) {
        operation = operand.storage == STORAGE_VALUE ? OP_unbox_number : OP_optional_as_number;
    } else if (type_within(operand.type, KINDS_NUMERIC)) {
        ref = convert(l, operand, STORAGE_OPTIONAL).ref;
        operation = OP_optional_to_number;
    }
    return (Operand){
        .ref = EMIT(l, operation, ref).ref, .storage = STORAGE_NUMBER, .type = type_as_number(operand.type)};
}

static Operand to_integer(Lowering *l, Operand operand) {
    if (is_constant(operand) && type_is_constant(operand.type))
        return integer_constant(l, (int64_t)operand.type.low);
    if (operand.storage == STORAGE_BOOL)
        return recast(l, OP_bool_to_integer, operand);
    assert(type_within(operand.type, KIND_INTEGER | KIND_UNSET));
    return recast(l, OP_number_as_integer, convert(l, operand, STORAGE_NUMBER));
}

static Operand to_optional(Lowering *l, Operand operand) {
    if (operand.storage == STORAGE_VALUE)
        return recast(l, OP_unbox_optional, operand);
    operand = convert(l, operand, STORAGE_NUMBER);
    return is_constant(operand) ? constant_in(l, operand, STORAGE_OPTIONAL)
                                : recast(l, OP_number_as_optional, operand);
}

// Boxes a number, an optional or a boolean, by the first operation or the second.
static Operand box_numeric(Lowering *l, Operand operand, Operation number, Operation optional) {
    if (operand.storage != STORAGE_OPTIONAL)
        operand = convert(l, operand, STORAGE_NUMBER);
    if (is_constant(operand))
        return constant_in(l, operand, STORAGE_VALUE);
    return recast(l, operand.storage == STORAGE_NUMBER ? number : optional, operand);
}

static Operand to_value(Lowering *l, Operand operand) {
    if (is_text(operand))
        return recast(l, OP_box_string, convert(l, operand, STORAGE_STRING));
    if (operand.storage == STORAGE_ARRAY)
        return recast(l, OP_box_array, operand);
    return box_numeric(l, operand, OP_box_number, OP_box_optional);
}

static Operand to_string(Lowering *l, Operand operand) {
    if (operand.whole.space != SPACE_NONE)
        return EMIT(l, OP_part_to_string, operand.whole, operand.ref);
    if (operand.storage == STORAGE_TEXT)
        return is_constant(operand) ? literal(l, operand, STORAGE_STRING)
                                    : EMIT(l, OP_text_to_string, operand.ref);
    if (type_is_integer(operand.type))
        return APPLY(l, OP_integer_to_string, operand);
    if (type_within(operand.type, KINDS_NUMBER))
        return APPLY(l, OP_number_to_string, operand);
    if (type_within(operand.type, KINDS_WITH_STRING))
        return APPLY(l, OP_unbox_string, operand);
    bool string_or_unset = type_within(operand.type, KINDS_WITH_STRING | KIND_UNSET);
    return APPLY(l, string_or_unset ? OP_unbox_string_or_unset : OP_value_to_string, operand);
}

static Operand to_text(Lowering *l, Operand operand) {
    Ref whole = convert(l, operand, STORAGE_STRING).ref;
    Operand text = EMIT(l, OP_view, whole);
    text.whole = whole;
    return text;
}

static Operand to_bool(Lowering *l, Operand operand) {
    if (is_constant(operand) && type_is_constant(operand.type))
        return bool_constant(l, operand.type.low != 0);
    if (operand.storage == STORAGE_INTEGER)
        return EMIT(l, OP_integer_is_true, operand.ref);
    if (type_within(operand.type, KINDS_NUMERIC))
        return APPLY(l, OP_number_is_true, operand);
    return APPLY(l, type_within(operand.type, KIND_STRING | KIND_UNSET) ? OP_text_is_true : OP_value_is_true,
                 operand);
}

static Operand read_field(Lowering *l, Operand field, Storage wanted) {
    if (wanted == STORAGE_NUMBER)
        return EMIT(l, OP_field_number, field.ref);
    if (wanted == STORAGE_BOOL)
        return EMIT(l, has_bignums(l) ? OP_field_value : OP_field_is_true, field.ref);
    return EMIT(l, wanted == STORAGE_VALUE ? OP_field_value : OP_field_text, field.ref);
}

Operand convert_slowly(Lowering *l, const Operand *operand, Storage storage) {
    if (operand->is_field)
        return convert(l, read_field(l, *operand, storage), storage);
    if (!operand->type.kinds) // the code is never reached, and needs only to be well typed
        return never_made(convert(l, integer_constant(l, 0), storage));

    switch (storage) {
    case STORAGE_BOOL: return to_bool(l, *operand);
    case STORAGE_INTEGER: return to_integer(l, *operand);
    case STORAGE_NUMBER: return to_number(l, *operand);
    case STORAGE_OPTIONAL: return to_optional(l, *operand);
    case STORAGE_TEXT: return to_text(l, *operand);
    case STORAGE_STRING: return to_string(l, *operand);
    case STORAGE_VALUE: return to_value(l, *operand);
    case STORAGE_REGEX: return APPLY(l, OP_cached_regex, *operand);
    case STORAGE_VOID:
    case STORAGE_ARRAY:
    case STORAGE_CELL:
    case STORAGE_ADDRESS:
    case STORAGE_WINDOW:
    case STORAGE_KEYS:
    case STORAGE_BUFFER:
    case STORAGE_STREAM: break;
    }
    abort(); // no conversion leads to these
}

Operand own(Lowering *l, Operand operand, Storage storage) {
    if (!storage_is_counted(storage))
        return convert(l, operand, storage);
    if (storage == STORAGE_VALUE && !operand.is_field) {
        if (is_text(operand))
            return recast(l, OP_give_string, own(l, operand, STORAGE_STRING));
        if (operand.storage != STORAGE_VALUE && operand.storage != STORAGE_ARRAY)
            return box_numeric(l, operand, OP_give_number, OP_give_optional);
    }
    operand = convert(l, operand, storage);
    if (is_constant(operand) || (is_owned(l, operand.ref) && !operand.is_shared))
        return operand;
    if (storage == STORAGE_VALUE)
        return recast(l, OP_retain_value, operand);
    return recast(l, storage == STORAGE_STRING ? OP_retain_string : OP_retain_array, operand);
}

Operand hold(Lowering *l, Operand operand) {
    if (operand.is_field)
        return convert(l, operand, STORAGE_VALUE);
    bool is_variable = !is_constant(operand) && !is_temporary(l, operand.ref);
    bool never_assigned =
        is_variable && (operand.storage == STORAGE_ARRAY || operand.storage == STORAGE_REGEX);
    if (is_constant(operand) || never_assigned || is_owned(l, operand.ref))
        return operand;
    if (operand.storage == STORAGE_TEXT || storage_is_counted(operand.storage))
        return own(l, operand, operand.storage == STORAGE_TEXT ? STORAGE_STRING : operand.storage);
    if (!is_variable)
        return operand;
    Operand copy = new_temporary(l, operand.storage, operand.type);
    emit_transfer(l, copy.ref, operand);
    return copy;
}

Operand blank_value(Lowering *l, Storage storage) {
    if (storage == STORAGE_ARRAY)
        return EMIT(l, OP_new_array);
    if (storage == STORAGE_STRING)
        return EMIT(l, OP_empty_string);
    bool has_unset = storage == STORAGE_OPTIONAL || storage == STORAGE_VALUE;
    return own(l, has_unset ? unset_constant(l) : integer_constant(l, 0), storage);
}

Operand apply(Lowering *l, Operation operation, const Operand *operands) {
    const OperationInfo *info = &operation_table[operation];
    Ref refs[MAX_OPERANDS] = {0};
    for (size_t i = 0; i < info->operand_count; i++) {
        Storage storage = role_storage(info->operands[i]);
        if (role_is_owned(info->operands[i]))
            refs[i] = own(l, operands[i], storage).ref;
        else
            refs[i] = convert(l, operands[i], storage).ref;
    }
    return emit(l, operation, refs);
}
