// `for (key in array)`. Most such loops only use the key as a subscript or split it, so where nothing else
// can see the variable, it is not assigned on each iteration. The body reads the snapshot's current key
// instead, which becomes a string only if one is needed, and the variable is assigned once, after the loop.
#include "codegen/lower/lowering.h"

// What the body of a loop may do.
typedef struct Conduct {
    bool assigns; // to the loop's variable
    bool calls;   // one of the program's functions
    bool escapes; // it may go on elsewhere than at the end of the loop, or run code that it does not name
} Conduct;

static void observe_exprs(const Lowering *l, const Expr *list, const Variable *variable, Conduct *conduct) {
    for (const Expr *expr = list; expr; expr = expr->next) {
        if (!expr->has_effects)
            continue;
        const Expr *target = expr_target(expr);
        conduct->assigns |= target && target->kind == EXPR_VARIABLE && target->variable == variable;
        if (expr->kind == EXPR_CALL) {
            const Instance *callee = l->instance->facts[expr->index].callee;
            conduct->calls = true;
            conduct->escapes |= callee && callee->unwinds;
        }
        bool sorts = expr->kind == EXPR_BUILTIN && expr->builtin->form == NOT_A_FORM &&
                     (operation_table[expr->builtin->operation].effects & REENTERS);
        conduct->escapes |= expr->kind == EXPR_INDIRECT_CALL || (sorts && l->types->survey.any_callable) ||
                            (expr->kind == EXPR_GETLINE && expr->redirection == REDIRECT_NONE);
        observe_exprs(l, expr->operands, variable, conduct);
    }
}

static bool leaves_function(const Stmt *stmt) {
    return stmt->kind == STMT_RETURN || stmt->kind == STMT_EXIT || stmt->kind == STMT_NEXT ||
           stmt->kind == STMT_NEXTFILE;
}

static void observe_stmts(const Lowering *l, const Stmt *list, const Variable *variable, Conduct *conduct) {
    const Survey *survey = &l->types->survey;
    for (const Stmt *stmt = list; stmt && !conduct->assigns; stmt = stmt->next) {
        if (stmt->kind == STMT_FOR_IN) {
            conduct->assigns |= stmt->expr->variable == variable;
            conduct->escapes |= survey->chooses_order && survey->any_callable;
        }
        conduct->escapes |= leaves_function(stmt);
        observe_exprs(l, stmt->expr, variable, conduct);
        observe_exprs(l, stmt->other, variable, conduct);
        observe_stmts(l, stmt->body, variable, conduct);
        observe_stmts(l, stmt->alternative, variable, conduct);
    }
}

static bool can_defer_assignment(const Lowering *l, const Stmt *loop) {
    const Variable *variable = loop->expr->variable;
    if (variable->scope == SCOPE_SPECIAL || variable->shape != SHAPE_SCALAR)
        return false;
    if (variable->scope == SCOPE_LOCAL && (l->instance->locals[variable->index].initial.kinds & KIND_ARRAY))
        return false; // the assignment must fail
    Conduct body = {0};
    observe_stmts(l, loop->body, variable, &body);
    if (body.assigns || variable->scope == SCOPE_LOCAL)
        return !body.assigns;

    const Survey *survey = &l->types->survey;
    if (l->types->program->specials[SPECIAL_SYMTAB] ||
        (survey->reads_main_input && survey->globals[variable->index].by_operand))
        return false;
    return !variable->outlives_for_in || !(body.escapes || (body.calls && variable->is_in_callable_code));
}

static bool may_continue(const Stmt *list) {
    for (const Stmt *stmt = list; stmt; stmt = stmt->next) {
        bool is_loop = stmt->kind == STMT_WHILE || stmt->kind == STMT_DO || stmt->kind == STMT_FOR_IN;
        if (stmt->kind == STMT_CONTINUE ||
            (!is_loop && (may_continue(stmt->body) || may_continue(stmt->alternative))))
            return true;
    }
    return false;
}

static bool never_finishes(const Stmt *list) {
    for (const Stmt *stmt = list; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_BREAK || leaves_function(stmt) ||
            (stmt->kind == STMT_BLOCK && never_finishes(stmt->body)) ||
            (stmt->kind == STMT_IF && never_finishes(stmt->body) && never_finishes(stmt->alternative)))
            return true;
    }
    return false;
}

static Operand lower_keys(Lowering *l, const Stmt *loop) {
    bool sorted = l->types->survey.chooses_order;
    bool runs_once = never_finishes(loop->body) && !may_continue(loop->body);
    Operand array = hold_if(l, sorted, lower_array(l, loop->other));
    l->position = loop->position;
    if (!sorted)
        return APPLY(l, runs_once ? OP_first_key : OP_keys, array);
    Operand keys = APPLY(l, OP_sorted_keys, array, bool_constant(l, runs_once));
    if (l->types->survey.any_callable)
        check_unwinding(l);
    return keys;
}

static void assign_key(Lowering *l, const ForIn *loop) {
    size_t owned = l->owned.count;
    Place variable = lower_target(l, loop->variable);
    store_place(l, &variable, APPLY(l, OP_key_string, loop->keys));
    release_since(l, owned);
}

ForIn start_for_in(Lowering *l, const Stmt *loop) {
    return (ForIn){loop->expr, loop->body, lower_keys(l, loop), can_defer_assignment(l, loop), l->deferring};
}

// The array of an expression `array[key]`, where that is an ordinary variable; or NULL.
static const Expr *array_indexed_by(const Expr *element, const Expr *key) {
    const Expr *array = element->kind == EXPR_ELEMENT ? element->operands : NULL;
    if (!array || array->kind != EXPR_VARIABLE || array->variable->scope == SCOPE_SPECIAL)
        return NULL;
    const Expr *subscript = array->next;
    return !subscript->next && subscript->kind == EXPR_VARIABLE && subscript->variable == key->variable
               ? array
               : NULL;
}

// A body that is only `to[key] = from[key]` gets most of its work done beforehand, a row at a time.
static void copy_ahead(Lowering *l, const ForIn *loop) {
    const Stmt *body = loop->body;
    while (body && body->kind == STMT_BLOCK && !body->next)
        body = body->body;
    const Expr *copy = body && body->kind == STMT_EXPRESSION && !body->next ? body->expr : NULL;
    if (!copy || copy->kind != EXPR_ASSIGN || copy->arithmetic != OPERATOR_NONE)
        return;
    const Expr *to = array_indexed_by(copy->operands, loop->variable);
    const Expr *from = array_indexed_by(copy->operands->next, loop->variable);
    if (to && from) {
        Operand source = lower_array(l, from);
        APPLY(l, OP_copy_ahead, loop->keys, lower_array(l, to), source);
    }
}

void enter_for_in_body(Lowering *l, const ForIn *loop) {
    copy_ahead(l, loop);
    if (loop->defers)
        l->deferring = loop;
    else
        assign_key(l, loop);
}

void finish_for_in(Lowering *l, const ForIn *loop) {
    l->deferring = loop->outer;
    if (!loop->defers || !loop->variable->variable->outlives_for_in)
        return;
    Label end = emit_if(l, APPLY(l, OP_key_was_taken, loop->keys), "key.assign", "key.end");
    assign_key(l, loop);
    place_label(l, end);
}

const Operand *keys_behind(const Lowering *l, const Expr *expr) {
    for (const ForIn *loop = l->deferring; loop && expr->kind == EXPR_VARIABLE; loop = loop->outer)
        if (loop->variable->variable == expr->variable)
            return &loop->keys;
    return NULL;
}
