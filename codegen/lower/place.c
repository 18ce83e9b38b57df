// Variables, fields and elements: finding them, loading them, and assigning to them.
#include "codegen/lower/lowering.h"

// Places. Each is built as it is returned, since filling one in and then copying it stalls the processor.

static Operand lower_field_index(Lowering *l, const Expr *field) {
    Operand index = lower_numeric(l, field->operands);
    l->position = field->position;
    if (type_is_integer(index.type) && index.type.low >= 0)
        return convert(l, index, STORAGE_INTEGER);
    return APPLY(l, OP_field_index, index);
}

static ALWAYS_INLINE Operand variable_operand(const Lowering *l, const Expr *expr) {
    const Variable *variable = expr->variable;
    Ref ref =
        variable->scope == SCOPE_LOCAL ? l->locals[variable->index] : ref_to(SPACE_GLOBAL, variable->index);
    return operand_of(l, ref, type_at(l, expr));
}

static Place lower_element(Lowering *l, const Expr *expr) {
    const Expr *array = expr->operands;
    if (expr_is_special(array, SPECIAL_SYMTAB))
        return (Place){PLACE_SYMBOL, expr->position, type_at(l, expr), .key = lower_pieces(l, array->next)};
    Operand base = hold_if(l, any_effects(array->next), lower_array(l, array));
    return (Place){PLACE_ELEMENT, expr->position, type_at(l, expr), base, lower_subscript(l, array->next)};
}

Place lower_place(Lowering *l, const Expr *expr) {
    Type type = type_at(l, expr);
    if (expr->kind == EXPR_ELEMENT)
        return lower_element(l, expr);
    if (expr->kind == EXPR_FIELD)
        return (Place){PLACE_FIELD, expr->position, type, lower_field_index(l, expr)};
    if (keys_behind(l, expr))
        return (Place){PLACE_KEY, expr->position, type, *keys_behind(l, expr)};
    if (expr->variable->scope == SCOPE_SPECIAL)
        return (Place){PLACE_SPECIAL, expr->position, type, integer_constant(l, expr->variable->index)};
    return (Place){PLACE_VARIABLE, expr->position, type, variable_operand(l, expr)};
}

static void drop_placeholder(Lowering *l, const Expr *expr) {
    if (l->types->program->has_placeholders && (type_at(l, expr).kinds & KIND_ARRAY))
        rewrite_variable(l, expr, OP_drop_placeholder);
}

Place lower_target(Lowering *l, const Expr *expr) {
    drop_placeholder(l, expr);
    if (expr->kind == EXPR_ELEMENT && expr_is_special(expr->operands, SPECIAL_FUNCTAB)) {
        l->position = expr->position;
        APPLY(l, OP_fail, text_constant(l, TEXT_LITERAL("cannot assign to an element of FUNCTAB")));
    }
    return lower_place(l, expr);
}

Place record_place(Lowering *l) {
    return (Place){PLACE_FIELD, l->position, type_of_kinds(KINDS_SCALAR), integer_constant(l, 0)};
}

void hold_place(Lowering *l, Place *place) {
    if (place->kind == PLACE_FIELD || place->kind == PLACE_ELEMENT)
        place->base = hold(l, place->base);
    FOR_EACH_ITEM(piece, place->key)
        piece->operand = hold(l, piece->operand);
}

// Loading and storing

static Operand load_special(Lowering *l, const Place *place) {
    Special special = (Special)constant_value(l, place->base).integer;
    if (special == SPECIAL_NF)
        return EMIT(l, OP_get_nf);
    if (special == SPECIAL_NR || special == SPECIAL_FNR)
        return EMIT(l, special == SPECIAL_NR ? OP_get_nr : OP_get_fnr);
    if (special == SPECIAL_SYMTAB)
        EMIT(l, OP_refresh_symbols);
    Operand value = APPLY(l, OP_get_special, place->base);
    if (special == SPECIAL_ERRNO) // the operation that uses this value may itself set ERRNO
        return hold(l, value);
    return special_table[special].is_array ? APPLY(l, OP_unbox_array, value) : value;
}

static ALWAYS_INLINE Operand simplify_loaded(Lowering *l, Operand value) {
    if (type_is_constant(value.type))
        return integer_constant(l, (int64_t)value.type.low);
    // A value that can hold no reference is unboxed, and then needs no retain or release.
    if (value.storage == STORAGE_VALUE && type_within(value.type, KINDS_NUMERIC))
        return convert(l, value, value.type.kinds & KIND_UNSET ? STORAGE_OPTIONAL : STORAGE_NUMBER);
    return value;
}

Operand load_place(Lowering *l, const Place *place) {
    Operand value = place->base;
    l->position = place->position;
    switch (place->kind) {
    case PLACE_VARIABLE: break;
    case PLACE_KEY: return APPLY(l, OP_key_string, place->base);
    case PLACE_FIELD: value.is_field = true; break;
    case PLACE_SPECIAL: value = load_special(l, place); break;
    case PLACE_ELEMENT: value = access_element(l, place, ACCESS_GET, NULL); break;
    case PLACE_SYMBOL: value = APPLY(l, OP_get_symbol, join_pieces(l, place->key, SPECIAL_SUBSEP)); break;
    }
    value.type = place->type;
    return simplify_loaded(l, value);
}

Operand load_record(Lowering *l) {
    Place record = record_place(l);
    return load_place(l, &record);
}

// An ordinary variable is the commonest expression by far, and needs no Place.
Operand lower_load(Lowering *l, const Expr *expr) {
    if (expr->kind == EXPR_VARIABLE && expr->variable->scope != SCOPE_SPECIAL && !keys_behind(l, expr))
        return simplify_loaded(l, variable_operand(l, expr));
    Place place = lower_place(l, expr);
    return load_place(l, &place);
}

static void store_variable(Lowering *l, Operand variable, Operand value) {
    require_scalar(l, variable);
    if (variable.storage == STORAGE_ARRAY)
        return;
    value = own(l, value, variable.storage);
    if (variable.storage == STORAGE_VALUE && type_within(variable.type, KINDS_NUMERIC))
        EMIT(l, OP_forget, variable.ref);
    else
        emit_release(l, variable.ref);
    emit_transfer(l, variable.ref, value);
}

static void store_element(Lowering *l, const Place *place, Operand value) {
    if (type_within(value.type, KINDS_NUMBER)) {
        access_element(l, place, ACCESS_SET_NUMBER, &value);
        return;
    }
    value = own(l, value, STORAGE_VALUE); // first, since finding the cell may move or free it
    EMIT(l, OP_store, access_element(l, place, ACCESS_CELL, NULL).ref, value.ref);
}

void store_place(Lowering *l, const Place *place, Operand value) {
    l->position = place->position;
    switch (place->kind) {
    case PLACE_VARIABLE: store_variable(l, place->base, value); break;
    case PLACE_KEY: abort(); // a loop that assigns to its variable does not defer
    case PLACE_SPECIAL: APPLY(l, OP_set_special, place->base, value); break;
    case PLACE_ELEMENT: store_element(l, place, value); break;
    case PLACE_FIELD:
        if (value.is_field)
            APPLY(l, OP_copy_field, place->base, operand_of(l, value.ref, type_of_role(ROLE_COUNT)));
        else
            APPLY(l, value.type.kinds == KIND_STRING ? OP_set_field_text : OP_set_field, place->base, value);
        break;
    case PLACE_SYMBOL:
        value = own(l, value, STORAGE_VALUE);
        APPLY(l, OP_set_symbol, join_pieces(l, place->key, SPECIAL_SUBSEP), value);
        break;
    }
}

Operand lower_array(Lowering *l, const Expr *expr) {
    Place place = lower_place(l, expr);
    if (place.kind == PLACE_ELEMENT)
        return APPLY(l, OP_subarray, access_element(l, &place, ACCESS_CELL, NULL));
    l->position = expr->position;
    if (place.kind == PLACE_VARIABLE && place.base.storage == STORAGE_VALUE) {
        emit_into(l, place.base.ref, OP_require_array, &place.base.ref);
        Operand array = EMIT(l, OP_unbox_array, place.base.ref);
        if (l->types->program->has_placeholders)
            EMIT(l, OP_confirm_array, array.ref);
        return array;
    }
    Operand value = load_place(l, &place);
    return value.storage == STORAGE_ARRAY ? value : APPLY(l, OP_expect_array, value);
}

void rewrite_variable(Lowering *l, const Expr *expr, Operation operation) {
    if (expr->kind != EXPR_VARIABLE || expr->variable->scope == SCOPE_SPECIAL)
        return;
    Operand variable = lower_place(l, expr).base;
    if (variable.storage == STORAGE_VALUE)
        emit_into(l, variable.ref, operation, &variable.ref);
}

void note_scalar_use(Lowering *l, const Expr *expr) {
    drop_placeholder(l, expr);
    if (expr->kind == EXPR_VARIABLE && expr->variable->inspected && (type_at(l, expr).kinds & KIND_INPUT))
        rewrite_variable(l, expr, OP_mark_as_used);
}

// Assignments

// For the value of an assignment, which is stored and then used again.
static Operand hold_shared(Lowering *l, Operand value) {
    value = hold(l, value);
    value.is_shared = true;
    return value;
}

static Operand lower_plain_assignment(Lowering *l, const Expr *target, bool value_is_used) {
    const Expr *source = target->next;
    if (!value_is_used && lower_reuse(l, target, source))
        return (Operand){0};
    Operand value = lower(l, source);
    value = value_is_used ? hold_shared(l, value) : hold_if(l, target->has_effects, value);
    Place place = lower_target(l, target);
    store_place(l, &place, value);
    if (value.type.kinds & KIND_UNSET)
        note_scalar_use(l, target);
    return value;
}

// `target op= operand`, with one lookup for an element. Returns the old value if `postfix`, else the new.
static Operand lower_update(Lowering *l, const Expr *expr, Operand operand, bool value_is_used) {
    bool postfix = expr->kind == EXPR_POSTFIX;
    Place place = lower_target(l, expr->operands);
    Operand cell = {0};
    Operand old;
    if (place.kind == PLACE_ELEMENT) {
        cell = access_element(l, &place, ACCESS_CELL, NULL);
        if (expr->arithmetic == OPERATOR_ADD) {
            old = APPLY(l, OP_increase, cell, operand);
            return value_is_used && !postfix ? APPLY(l, OP_add, old, operand) : old;
        }
        old = APPLY(l, OP_load_number, cell);
    } else {
        old = convert_numeric(l, require_scalar(l, load_place(l, &place)));
    }
    if (postfix && value_is_used)
        old = hold_shared(l, old);

    l->position = expr->position;
    Operand updated = arithmetic(l, expr->arithmetic, old, operand);
    updated.is_shared = value_is_used && !postfix;
    if (place.kind == PLACE_ELEMENT)
        APPLY(l, OP_store, cell, updated);
    else
        store_place(l, &place, updated);
    return postfix ? old : updated;
}

// As in gawk, the value is evaluated before the target.
Operand lower_assignment(Lowering *l, const Expr *expr, bool value_is_used) {
    const Expr *target = expr->operands;
    if (has_bignums(l) && needs_bignums(l, expr))
        return lower_bignum_update(l, expr, value_is_used);
    if (expr->kind == EXPR_POSTFIX)
        return lower_update(l, expr, integer_constant(l, 1), value_is_used);
    if (expr->arithmetic == OPERATOR_NONE)
        return lower_plain_assignment(l, target, value_is_used);
    return lower_update(l, expr, hold_if(l, target->has_effects, lower_numeric(l, target->next)),
                        value_is_used);
}
