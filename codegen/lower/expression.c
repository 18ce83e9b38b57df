// The dispatch over all expressions, and arithmetic.
#include "codegen/lower/lowering.h"

bool any_effects(const Expr *list) {
    return last_with_effects(list) != NULL;
}

const Expr *last_with_effects(const Expr *list) {
    const Expr *last = NULL;
    for (const Expr *expr = list; expr; expr = expr->next)
        if (expr->has_effects)
            last = expr;
    return last;
}

inline Operand require_scalar(Lowering *l, Operand operand) {
    if (!(operand.type.kinds & KIND_ARRAY))
        return operand;
    APPLY(l, OP_require_scalar, operand);
    operand.type = type_without(operand.type, KIND_ARRAY);
    return operand.storage == STORAGE_ARRAY ? never_made(integer_constant(l, 0)) : operand;
}

// Arithmetic

// A result that can pass 2^53 in only one direction, as a counter's can, needs one comparison and not two.
static Operation one_sided(Operation rounding, Type result) {
    if (rounding == OP_add_rounding && type_is_exact(type_of_range(result.low, 0)))
        return OP_count_up;
    if (rounding == OP_subtract_rounding && type_is_exact(type_of_range(0, result.high)))
        return OP_count_down;
    return rounding;
}

Operand arithmetic(Lowering *l, Operator kind, Operand left, Operand right) {
    static const struct {
        Operation real, exact, rounding;
    } operations[] = {
        [OPERATOR_ADD] = {OP_add, OP_add_integers, OP_add_rounding},
        [OPERATOR_SUBTRACT] = {OP_subtract, OP_subtract_integers, OP_subtract_rounding},
        [OPERATOR_MULTIPLY] = {OP_multiply, OP_multiply_integers, OP_multiply_rounding},
        [OPERATOR_DIVIDE] = {.real = OP_divide},
        [OPERATOR_MODULO] = {OP_modulo, OP_modulo_integers, OP_modulo_integers},
        [OPERATOR_POWER] = {.real = OP_power},
    };
    Type type = type_of_arithmetic(kind, left.type, right.type);
    if (type_is_constant(type) && kind != OPERATOR_MODULO)
        return integer_constant(l, (int64_t)type.low);

    // Integers that are already held as doubles are computed as doubles. Only `%` gains
    // enough to convert them.
    bool in_integers =
        kind == OPERATOR_MODULO || (left.storage == STORAGE_INTEGER && right.storage == STORAGE_INTEGER);
    Operation operation = operations[kind].real;
    if (type_is_integer(type) && in_integers)
        operation = type_is_exact(type) ? operations[kind].exact : one_sided(operations[kind].rounding, type);
    return with_type(APPLY(l, operation, left, right), type);
}

static Operand lower_arithmetic(Lowering *l, const Expr *expr) {
    const Expr *second = expr->operands->next;
    Operand left = hold_if(l, second->has_effects, lower_numeric(l, expr->operands));
    Operand right = lower_numeric(l, second);
    l->position = expr->position;
    return arithmetic(l, expr->arithmetic, left, right);
}

static Operand lower_negation(Lowering *l, const Expr *expr) {
    Operand operand = lower_numeric(l, expr->operands);
    if (type_is_integer(type_at(l, expr))) // then the operand is never 0, whose negation is -0
        return arithmetic(l, OPERATOR_SUBTRACT, integer_constant(l, 0), operand);
    return APPLY(l, OP_negate, operand);
}

Operand lower_numeric(Lowering *l, const Expr *expr) {
    if (keys_behind(l, expr))
        return APPLY(l, OP_key_number, *keys_behind(l, expr));
    // ACCESS_GET_NUMBER is quick only for numbers. Stored input is quicker through its cached conversion.
    if (expr->kind == EXPR_ELEMENT && !(type_at(l, expr).kinds & KIND_INPUT)) {
        Place place = lower_place(l, expr);
        Operand number = access_element(l, &place, ACCESS_GET_NUMBER, NULL);
        return with_type(number, type_as_number(type_without(place.type, KIND_ARRAY)));
    }
    return convert_numeric(l, lower(l, expr));
}

// Other expressions

static Operand lower_conditional(Lowering *l, const Expr *expr) {
    Type type = type_at(l, expr);
    Operand result = new_temporary(l, type_storage(type), type);
    Label arms[] = {new_label(l, "cond.then"), new_label(l, "cond.else")};
    Label end = new_label(l, "cond.end");
    lower_branch(l, expr->operands, arms[0], arms[1]);

    const Expr *arm = expr->operands->next;
    for (size_t i = 0; i < COUNT_OF(arms); i++, arm = arm->next) {
        size_t owned = l->owned.count;
        place_label(l, arms[i]);
        emit_transfer(l, result.ref, own(l, lower(l, arm), result.storage));
        mark_unowned(l, result.ref);
        release_since(l, owned);
        emit_jump(l, end);
    }
    place_label(l, end);
    if (storage_is_counted(result.storage))
        mark_owned(l, result.ref);
    return result;
}

static Operand lower_column(Lowering *l, const Expr *expr) {
    Operand name = lower_for_text(l, expr->operands);
    l->position = expr->position;
    bool is_member = expr->kind == EXPR_MEMBER;
    if (expr->operands->kind == EXPR_STRING)
        return APPLY(l, is_member ? OP_constant_member : OP_constant_column,
                     integer_constant(l, l->column_count++), name);
    return APPLY(l, is_member ? OP_member : OP_column, name);
}

Operand lower_typed_regex(Lowering *l, const Expr *expr) {
    return with_type(APPLY(l, OP_box_regex, text_constant(l, expr->text)), type_of_kinds(KIND_REGEX));
}

static Operand lower_number(Lowering *l, double number) {
    return type_is_integer(type_of_number(number)) ? integer_constant(l, (int64_t)number)
                                                   : number_constant(l, number);
}

static Operand lower_by_kind(Lowering *l, const Expr *expr) {
    l->position = expr->position;
    if (has_bignums(l) && needs_bignums(l, expr))
        return lower_bignum(l, expr);
    switch ((ExprKind)expr->kind) {
    case EXPR_BIGNUM: abort();
    case EXPR_NUMBER: return lower_number(l, expr->number);
    case EXPR_STRING: return text_constant(l, expr->text);
    case EXPR_TYPED_REGEX: return lower_typed_regex(l, expr);
    case EXPR_COLUMN:
    case EXPR_MEMBER: return lower_column(l, expr);
    case EXPR_ASSIGN:
    case EXPR_POSTFIX: return lower_assignment(l, expr, true);
    case EXPR_ARITHMETIC: return lower_arithmetic(l, expr);
    case EXPR_NEGATE: return lower_negation(l, expr);
    case EXPR_PLUS: return lower_numeric(l, expr->operands);
    case EXPR_CONDITIONAL: return lower_conditional(l, expr);
    case EXPR_CONCATENATE: return concatenate(l, lower_pieces(l, expr->operands));
    case EXPR_GETLINE: return lower_getline(l, expr);
    case EXPR_CALL: return lower_call(l, expr);
    case EXPR_BUILTIN: return lower_builtin(l, expr);
    case EXPR_INDIRECT_CALL: return lower_indirect_call(l, expr);
    case EXPR_REGEX:
    case EXPR_IN:
    case EXPR_NOT:
    case EXPR_COMPARE:
    case EXPR_MATCH:
    case EXPR_AND:
    case EXPR_OR: return lower_test(l, expr);
    case EXPR_VARIABLE:
    case EXPR_FIELD:
    case EXPR_ELEMENT: break;
    }
    return lower_load(l, expr);
}

Operand lower_anything(Lowering *l, const Expr *expr) {
    return type_at(l, expr).kinds ? lower_by_kind(l, expr) : never_made(lower_by_kind(l, expr));
}

Operand lower(Lowering *l, const Expr *expr) {
    note_scalar_use(l, expr);
    // Merely mentioning an unset variable as an array makes it one, which may come before this is used.
    bool may_become_array = expr->kind == EXPR_VARIABLE && (expr->variable->shape & SHAPE_ARRAY);
    if (!may_become_array && !(type_at(l, expr).kinds & KIND_ARRAY))
        return lower_anything(l, expr);
    return hold_if(l, may_become_array, require_scalar(l, lower_anything(l, expr)));
}

Operand lower_for_text(Lowering *l, const Expr *expr) {
    if (l->types->program->settings.sticky_convfmt)
        rewrite_variable(l, expr, OP_cache_converted_text);
    return lower(l, expr);
}

void lower_for_effect(Lowering *l, const Expr *expr) {
    if (expr->kind == EXPR_ASSIGN || expr->kind == EXPR_POSTFIX)
        lower_assignment(l, expr, false);
    else if (expr->kind == EXPR_BUILTIN && expr->builtin->form == FORM_SPLIT)
        lower_split(l, expr, false);
    else
        lower(l, expr);
}
