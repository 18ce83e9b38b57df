// The statement `s = s x`, as one operation on the string that `s` holds. An ordinary concatenation would
// copy a short string, and look an element up twice.
#include "codegen/lower/lowering.h"

// Whether two expressions without effects are sure to name the same thing.
static bool same_expr(const Expr *left, const Expr *right) {
    if (left->kind != right->kind || left->operand_count != right->operand_count)
        return false;
    for (const Expr *a = left->operands, *b = right->operands; a; a = a->next, b = b->next)
        if (!same_expr(a, b))
            return false;
    if (left->kind == EXPR_VARIABLE)
        return left->variable == right->variable;
    if (left->kind == EXPR_NUMBER)
        return left->number == right->number;
    if (left->kind == EXPR_STRING)
        return text_equal(left->text, right->text);
    if (left->kind == EXPR_ARITHMETIC)
        return left->arithmetic == right->arithmetic;
    return left->kind == EXPR_ELEMENT || left->kind == EXPR_FIELD || left->kind == EXPR_CONCATENATE;
}

// A function that is called cannot reach its caller's locals.
static bool may_assign_local(const Expr *list, const Variable *local) {
    for (const Expr *expr = list; expr; expr = expr->next) {
        const Expr *target = expr->has_effects ? expr_target(expr) : NULL;
        if ((target && target->kind == EXPR_VARIABLE && target->variable == local) ||
            (expr->has_effects && may_assign_local(expr->operands, local)))
            return true;
    }
    return false;
}

static bool is_global(const Expr *expr) {
    return expr->kind == EXPR_VARIABLE && expr->variable->scope == SCOPE_GLOBAL;
}

// Whether an expression may look into `array` or add to it. Only two globals are sure to be different arrays.
static bool may_use_array(const Lowering *l, const Expr *list, const Expr *array) {
    for (const Expr *expr = list; expr; expr = expr->next) {
        const Expr *first = expr->operands;
        bool uses_one = expr->kind == EXPR_ELEMENT || expr->kind == EXPR_IN ||
                        (expr->kind == EXPR_BUILTIN && first && (type_at(l, first).kinds & KIND_ARRAY));
        if (uses_one && !(is_global(first) && is_global(array) && first->variable != array->variable))
            return true;
        if (may_use_array(l, first, array))
            return true;
    }
    return false;
}

// Whether the first of `operands` is the target, and the others can be evaluated before it unnoticed.
static bool can_reuse(const Expr *target, const Expr *operands) {
    if (target->has_effects || !same_expr(target, operands))
        return false;
    const Expr *others = operands->next;
    if (target->kind == EXPR_ELEMENT)
        return !expr_is_special(target->operands, SPECIAL_SYMTAB) && !any_effects(others);
    if (target->kind != EXPR_VARIABLE || target->variable->scope == SCOPE_SPECIAL)
        return false;
    return !(target->variable->scope == SCOPE_LOCAL ? may_assign_local(others, target->variable)
                                                    : any_effects(others));
}

bool lower_reuse(Lowering *l, const Expr *target, const Expr *value) {
    if (value->kind != EXPR_CONCATENATE || !can_reuse(target, value->operands))
        return false;
    const Expr *rest = value->operands->next;
    Place place = lower_target(l, target);
    if (place.kind == PLACE_ELEMENT && may_use_array(l, rest, target->operands))
        access_element(l, &place, ACCESS_CELL, NULL); // it is mentioned first, so it must exist first

    Operand tail = join_pieces(l, lower_pieces(l, rest), NOT_SPECIAL);
    Operand variable = place.base;
    if (place.kind == PLACE_ELEMENT) {
        tail = hold(l, tail); // a subscript may need the scratch buffer
        APPLY(l, OP_append_cell, access_element(l, &place, ACCESS_CELL, NULL), tail);
    } else if (variable.storage == STORAGE_ARRAY) {
        require_scalar(l, variable);
    } else {
        emit_into(l, variable.ref, variable.storage == STORAGE_STRING ? OP_append_string : OP_append_value,
                  (Ref[]){variable.ref, tail.ref});
    }
    return true;
}
