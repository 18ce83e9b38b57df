// The type of each expression, and what each assignment or statement adds to the types of variables.
#include "frontend/types/inference.h"

// Variables and elements

static Type note_type(Inference *in, const Expr *expr, Type type) {
    in->instance->facts[expr->index].type = type;
    return type;
}

// The type of a computed number, given what it would be in doubles. Under -M only small integers stay
// doubles.
static Type computed(const Inference *in, Type type) {
    if (!in->types.program->settings.bignum || !type.kinds || !type_within(type, KINDS_NUMBER))
        return type;
    return type_is_integer(type) && type_is_exact(type) ? type : type_of_kinds(KINDS_BIGNUM);
}

static Type type_of_special(const Inference *in, Special special) {
    bool assigned = in->types.survey.assigned_specials[special];
    if (special == SPECIAL_NF)
        return type_of_role(ROLE_COUNT);
    if (special == SPECIAL_NR || special == SPECIAL_FNR)
        return type_of_role(assigned ? ROLE_INTEGER : ROLE_COUNT);
    if ((special == SPECIAL_RSTART || special == SPECIAL_RLENGTH) && !assigned)
        return type_join(type_of_role(ROLE_COUNT), type_of_number(-1));
    return type_of_kinds(KINDS_SCALAR);
}

// What a scalar variable holds where it is mentioned, whether or not that reads it.
static ALWAYS_INLINE Type contents_of(Inference *in, VariableType *variable, const Expr *mention) {
    depend_on(in, &variable->dependents);
    return mention->sees_initial ? type_join(variable->initial, variable->assigned) : variable->assigned;
}

static bool is_ordinary_scalar(Inference *in, const Expr *expr) {
    return expr->kind == EXPR_VARIABLE && expr->variable->scope != SCOPE_SPECIAL && !known_array(in, expr);
}

static ALWAYS_INLINE Type infer_variable(Inference *in, const Expr *expr) {
    if (known_array(in, expr))
        return type_of_kinds(KIND_ARRAY);
    if (expr->variable->scope == SCOPE_SPECIAL)
        return type_of_special(in, (Special)expr->variable->index);
    VariableType *variable = variable_of(in, expr->variable);
    variable->initial_is_read |= expr->sees_initial;
    // After its first use as a scalar, typeof() calls an unset variable "unassigned", which is held as input.
    if (expr->variable->inspected && (contents_of(in, variable, expr).kinds & KIND_UNSET))
        grow_type(in, variable, &variable->assigned, type_of_kinds(KIND_INPUT), false);
    return contents_of(in, variable, expr);
}

static Type infer_scalar(Inference *in, const Expr *expr) {
    return type_without(infer_expr(in, expr), KIND_ARRAY);
}

void infer_each(Inference *in, const Expr *list) {
    for (const Expr *expr = list; expr; expr = expr->next)
        infer_expr(in, expr);
}

// `array[subscripts]` or `(subscripts) in array`. Returns the array's class.
static ArrayClass *infer_subscripted(Inference *in, const Expr *expr) {
    ArrayClass *array = infer_array(in, expr->operands);
    unsigned kinds = 0;
    for (const Expr *subscript = expr->operands->next; subscript; subscript = subscript->next)
        kinds |= infer_scalar(in, subscript).kinds;
    array = array_class_root(array);
    array->subscript_kinds |= kinds;
    return array;
}

static Type element_type(Inference *in, ArrayClass *array) {
    array = array_class_root(array);
    depend_on(in, &array->dependents);
    return type_of_kinds(array->element_kinds | KIND_UNSET);
}

ArrayClass *infer_array(Inference *in, const Expr *expr) {
    ArrayClass *known = known_array(in, expr);
    if (known) {
        note_type(in, expr, type_of_kinds(KIND_ARRAY));
        return known;
    }
    if (expr->kind == EXPR_ELEMENT) {
        ArrayClass *owner = infer_subscripted(in, expr);
        add_elements(in, owner, type_of_kinds(KIND_ARRAY), expr);
        in->types.has_subarrays = true;
        note_type(in, expr, element_type(in, owner));
        return in->escaped;
    }
    if (expr->variable->scope != SCOPE_SPECIAL) {
        VariableType *variable = variable_of(in, expr->variable);
        grow_type(in, variable, &variable->assigned, type_of_kinds(KIND_ARRAY), false);
    }
    infer_expr(in, expr);
    return in->escaped;
}

// Assignments

static bool assign_variable(Inference *in, VariableType *variable, Type type, const Expr *source,
                            bool widen) {
    note_origin(&variable->origins, type, source);
    return grow_type(in, variable, &variable->assigned, type, widen);
}

static void assign(Inference *in, const Expr *target, Type type, const Expr *source) {
    if (target->kind == EXPR_ELEMENT) {
        ArrayClass *array = infer_subscripted(in, target);
        add_elements(in, array, type, source);
        note_type(in, target, element_type(in, array));
    } else if (is_ordinary_scalar(in, target)) {
        VariableType *variable = variable_of(in, target->variable);
        assign_variable(in, variable, type, source, !in->first_visit);
        Type old = note_type(in, target, contents_of(in, variable, target));
        if (old.kinds & KIND_ARRAY) // overwriting one is an error, so the old value is read after all
            infer_expr(in, target);
    } else {
        infer_expr(in, target);
    }
}

static void assign_key(Inference *in, const Expr *target) {
    Type key = type_of_kinds(KIND_STRING);
    if (!is_ordinary_scalar(in, target) || !variable_is_also_key(target->variable)) {
        assign(in, target, key, target);
        return;
    }
    VariableType *variable = variable_of(in, target->variable);
    note_origin(&variable->origins, key, target);
    grow_type(in, variable, &variable->initial, key, false);
    variable->initial_is_read = true;
    infer_expr(in, target);
}

// `target op= operand`. The result depends on the variable that it is stored in, so this repeats until the
// type stops growing, which saves whole rounds.
static Type infer_update(Inference *in, const Expr *expr, Type operand) {
    const Expr *target = expr->operands;
    if (target->kind == EXPR_ELEMENT) {
        ArrayClass *array = infer_subscripted(in, target);
        add_elements(in, array, computed(in, type_of_kinds(KIND_REAL)), expr);
        Type old = note_type(in, target, element_type(in, array));
        return computed(in, type_of_arithmetic(expr->arithmetic, old, operand));
    }
    for (;;) {
        Type result = computed(in, type_of_arithmetic(expr->arithmetic, infer_scalar(in, target), operand));
        if (!is_ordinary_scalar(in, target) ||
            !assign_variable(in, variable_of(in, target->variable), result, expr, true))
            return result;
    }
}

static Type infer_assignment(Inference *in, const Expr *expr) {
    Type value = infer_scalar(in, expr->operands->next);
    if (expr->arithmetic != OPERATOR_NONE)
        return infer_update(in, expr, value);
    assign(in, expr->operands, value, expr->operands->next);
    return value;
}

static Type infer_postfix(Inference *in, const Expr *expr) {
    infer_update(in, expr, type_of_number(1));
    return type_as_number(type_without(in->instance->facts[expr->operands->index].type, KIND_ARRAY));
}

// Built-ins

static void infer_filled_array(Inference *in, const Expr *array, const Expr *source) {
    add_elements(in, infer_array(in, array), type_of_kinds(KINDS_FROM_INPUT | KIND_STRING), source);
}

static Type infer_form(Inference *in, const Expr *call) {
    Form form = call->builtin->form;
    uint32_t index = 0;
    for (const Expr *argument = call->operands; argument; argument = argument->next, index++) {
        if (form == FORM_SPLIT && index % 2 == 1)
            infer_filled_array(in, argument, call);
        else if (argument != expr_target(call))
            infer_expr(in, argument);
    }
    const Expr *target = expr_target(call);
    if (target) {
        // After sub(), a typed regex is still one. For an element, its array already has that kind.
        unsigned regex = target->kind == EXPR_VARIABLE ? infer_expr(in, target).kinds & KIND_REGEX : 0;
        assign(in, target, type_of_kinds(KIND_STRING | regex), call);
    }
    return type_of_role(form == FORM_SUBSTR || form == FORM_SPRINTF ? ROLE_STRING : ROLE_COUNT);
}

static Type infer_builtin(Inference *in, const Expr *call) {
    if (call->builtin->form != NOT_A_FORM)
        return infer_form(in, call);
    if (call->builtin->operation == OP_truncate) // int() of an integer is that integer
        return type_as_number(infer_scalar(in, call->operands));
    const OperationInfo *operation = &operation_table[call->builtin->operation];
    ArrayClass *sort_source = NULL;
    size_t index = 0;
    for (const Expr *argument = call->operands; argument; argument = argument->next, index++) {
        Role role = index < operation->operand_count ? operation->operands[index] : ROLE_NUMBER;
        if (role == ROLE_FILLED_ARRAY) {
            infer_filled_array(in, argument, call);
        } else if (role_storage(role) == STORAGE_ARRAY) {
            ArrayClass *array = infer_array(in, argument);
            if (sort_source)
                unify_arrays(in, sort_source, array);
            if (role == ROLE_SORTED_ARRAY)
                sort_source = array;
        } else {
            infer_expr(in, argument);
        }
    }
    if (operation->effects & REENTERS)
        note_reentry(in);
    return type_of_role(operation->result);
}

// Expressions and statements

static Type infer_getline(Inference *in, const Expr *expr) {
    if (expr->redirection != REDIRECT_NONE)
        infer_expr(in, expr->operands);
    else if (in->types.program->functions.items[SECTION_BEGINFILE]->body ||
             in->types.program->functions.items[SECTION_ENDFILE]->body)
        note_unwinding(in);
    const Expr *target = expr_target(expr);
    if (target)
        assign(in, target, type_of_kinds(KINDS_FROM_INPUT), expr);
    return type_of_range(-1, 1);
}

static ALWAYS_INLINE Type type_of(Inference *in, const Expr *expr) {
    const Expr *first = expr->operands;
    switch ((ExprKind)expr->kind) {
    case EXPR_NUMBER: return in->specialise ? type_of_number(expr->number) : type_of_kinds(KIND_REAL);
    case EXPR_BIGNUM: return type_of_kinds(KINDS_BIGNUM);
    case EXPR_TYPED_REGEX: return type_of_kinds(KIND_REGEX);
    case EXPR_VARIABLE: return infer_variable(in, expr);
    case EXPR_ELEMENT: return element_type(in, infer_subscripted(in, expr));
    case EXPR_IN: infer_subscripted(in, expr); return type_of_role(ROLE_BOOL);
    case EXPR_ASSIGN: return infer_assignment(in, expr);
    case EXPR_POSTFIX: return computed(in, infer_postfix(in, expr));
    case EXPR_NEGATE: return computed(in, type_of_negation(infer_scalar(in, first)));
    case EXPR_PLUS: return computed(in, type_as_number(infer_scalar(in, first)));
    case EXPR_GETLINE: return infer_getline(in, expr);
    case EXPR_CALL: return infer_call(in, expr);
    case EXPR_BUILTIN: return computed(in, infer_builtin(in, expr));
    case EXPR_INDIRECT_CALL: return infer_indirect_call(in, expr);
    case EXPR_MEMBER:
    case EXPR_FIELD: infer_expr(in, first); return type_of_kinds(KINDS_SCALAR);
    case EXPR_COLUMN: infer_expr(in, first); return type_of_role(ROLE_COUNT);
    case EXPR_STRING:
    case EXPR_CONCATENATE: infer_each(in, first); return type_of_kinds(KIND_STRING);
    case EXPR_REGEX:
    case EXPR_NOT:
    case EXPR_COMPARE:
    case EXPR_MATCH:
    case EXPR_AND:
    case EXPR_OR: infer_each(in, first); return type_of_role(ROLE_BOOL);
    case EXPR_ARITHMETIC: {
        Type left = infer_scalar(in, first);
        return computed(in, type_of_arithmetic(expr->arithmetic, left, infer_scalar(in, first->next)));
    }
    case EXPR_CONDITIONAL: {
        infer_expr(in, first);
        Type then = infer_scalar(in, first->next);
        return type_join(then, infer_scalar(in, first->next->next));
    }
    }
    __builtin_unreachable();
}

Type infer_expr(Inference *in, const Expr *expr) {
    return note_type(in, expr, type_of(in, expr));
}

void infer_stmt(Inference *in, const Stmt *stmt) {
    if (stmt->kind == STMT_FOR_IN) {
        infer_array(in, stmt->other);
        assign_key(in, stmt->expr);
        if (in->types.survey.chooses_order)
            note_reentry(in);
    } else if (stmt->kind == STMT_DELETE && stmt->expr->kind == EXPR_VARIABLE) {
        infer_array(in, stmt->expr);
    } else if (stmt->kind == STMT_RETURN) {
        Type type = stmt->expr ? infer_scalar(in, stmt->expr) : type_of_kinds(KIND_UNSET);
        assign_variable(in, &in->instance->result, type, stmt->expr, !in->first_visit);
    } else {
        infer_each(in, stmt->other);
        infer_each(in, stmt->expr);
    }
    if (stmt->kind == STMT_NEXT || stmt->kind == STMT_NEXTFILE || stmt->kind == STMT_EXIT)
        note_unwinding(in);
    for (const Stmt *inner = stmt->body; inner; inner = inner->next)
        infer_stmt(in, inner);
    for (const Stmt *inner = stmt->alternative; inner; inner = inner->next)
        infer_stmt(in, inner);
}
