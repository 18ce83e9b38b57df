// Walks the program once, in the order of evaluation, and notes how each variable is read and set.
#include "frontend/lint/checks.h"

#include "frontend/names/resolve.h"

#include <stdlib.h>

// What becomes of an expression's value.
typedef enum Purpose { DISCARDED, USED, TESTED } Purpose;

// The loops around the code being walked that count with a global, innermost first.
typedef struct Counter {
    const Variable *variable;
    const struct Counter *outer;
} Counter;

typedef struct Walk {
    Lint *lint;
    const Function *function;
    const Counter *counters;
    VECTOR(Uses *) set_here; // those whose is_set_here is true, in the order in which it became so
} Walk;

static void walk_expr(Walk *w, const Expr *expr, Purpose purpose);
static void walk_stmts(Walk *w, const Stmt *list);

// Variables

static void note_read(Walk *w, const Expr *mention, Purpose purpose) {
    Uses *uses = lint_uses(w->lint, w->function, mention->variable);
    if (!uses)
        return;
    uses->is_read = true;
    uses->is_tested |= purpose == TESTED;
    if (!uses->first_read.expr && lint_can_run(w->lint, w->function))
        uses->first_read = (Mention){mention, w->function};
    if (uses->is_set_here)
        uses->temporaries->is_read = true;
    else
        uses->carries_value = true;
}

// What is known about one store to a variable.
typedef enum Store {
    STORE_REPLACES = 1 << 0,  // nothing of the old value is left
    STORE_IS_WANTED = 1 << 1, // the value is the point, as it is not when getline only skips a line
    STORE_WORDS = 1 << 2,     // see expr_is_words
} Store;

static void note_set(Walk *w, const Expr *mention, unsigned store) {
    Uses *uses = lint_uses(w->lint, w->function, mention->variable);
    if (!uses)
        return;
    uses->is_set = true;
    uses->may_be_numeric |= !(store & STORE_WORDS);
    if (!uses->first_set.expr && (store & STORE_IS_WANTED) && lint_can_run(w->lint, w->function))
        uses->first_set = (Mention){mention, w->function};
    if (uses->is_set_here)
        return;
    if (!(store & STORE_REPLACES)) {
        uses->carries_value = true;
        return;
    }
    uses->is_set_here = true;
    VECTOR_PUSH(w->set_here, uses);
    if (!uses->temporaries || uses->temporaries->function != w->function) {
        Temporary *temporary = ARENA_NEW(&w->lint->program->arena, Temporary);
        *temporary = (Temporary){w->function, mention, .next = uses->temporaries};
        uses->temporaries = temporary;
    }
}

// Ends code that may be skipped, and that began when `count` variables were set.
static void forget_sets(Walk *w, size_t count) {
    while (w->set_here.count > count)
        w->set_here.items[--w->set_here.count]->is_set_here = false;
}

// Expressions

static void walk_exprs(Walk *w, const Expr *list, Purpose purpose) {
    for (const Expr *expr = list; expr; expr = expr->next)
        walk_expr(w, expr, purpose);
}

static void walk_optional_expr(Walk *w, const Expr *expr, Purpose purpose) {
    size_t count = w->set_here.count;
    walk_expr(w, expr, purpose);
    forget_sets(w, count);
}

// The variable that a target is, or is an element of. For a field, the field.
static const Expr *root_of(const Expr *target) {
    while (target->kind == EXPR_ELEMENT)
        target = target->operands;
    return target;
}

static void walk_target(Walk *w, const Expr *target, unsigned store) {
    if (target->kind == EXPR_VARIABLE) {
        note_set(w, target, store);
    } else if (target->kind == EXPR_ELEMENT) {
        walk_exprs(w, target->operands->next, USED);
        walk_target(w, target->operands, store & STORE_IS_WANTED);
    } else {
        walk_expr(w, target, USED);
    }
}

static void read_target(Walk *w, const Expr *target) {
    if (root_of(target)->kind == EXPR_VARIABLE)
        note_read(w, root_of(target), USED);
}

// `count++` as a statement is no read of `count`: nothing comes of its value.
static void walk_assignment(Walk *w, const Expr *assignment, Purpose purpose) {
    const Expr *value = assignment->operands->next;
    walk_exprs(w, value, USED);
    if (assignment->arithmetic == OPERATOR_NONE) {
        // A call is made for its effects too, and many programs assign its result out of habit.
        bool is_wanted = value->kind == EXPR_ASSIGN || !value->has_effects;
        walk_target(w, assignment->operands,
                    STORE_REPLACES | (is_wanted ? STORE_IS_WANTED : 0) |
                        (expr_is_words(value) ? STORE_WORDS : 0));
        return;
    }
    if (purpose != DISCARDED)
        read_target(w, assignment->operands);
    walk_target(w, assignment->operands, STORE_IS_WANTED);
}

// A function may do anything with an array.
static void walk_argument(Walk *w, const Expr *argument, bool may_be_array) {
    walk_expr(w, argument, USED);
    if (may_be_array && root_of(argument)->kind == EXPR_VARIABLE)
        note_set(w, root_of(argument), 0);
}

static void walk_call(Walk *w, const Expr *call) {
    const Function *callee = call->function;
    uint32_t index = 0;
    for (const Expr *argument = call->operands; argument; argument = argument->next, index++) {
        if (index >= callee->parameter_count) {
            walk_expr(w, argument, USED);
            continue;
        }
        Uses *parameter = &w->lint->locals[callee->index][index];
        parameter->is_passed = true;
        Uses *uses =
            argument->kind == EXPR_VARIABLE ? lint_uses(w->lint, w->function, argument->variable) : NULL;
        if (uses)
            uses->passed_to = parameter;
        walk_argument(w, argument, callee->parameters[index].shape & SHAPE_ARRAY);
    }
    VECTOR_PUSH(w->lint->calls, (CallSite){w->function, callee, NULL, call->position});
    for (const Counter *counter = w->counters; counter; counter = counter->outer)
        VECTOR_PUSH(w->lint->calls, (CallSite){w->function, callee, counter->variable, call->position});
}

static void walk_builtin(Walk *w, const Expr *call, Purpose purpose) {
    const Builtin *builtin = call->builtin;
    bool sorts = builtin->form == NOT_A_FORM && strncmp(builtin->name, "asort", strlen("asort")) == 0;
    bool inspects = builtin->form == FORM_LENGTH || builtin->operation == OP_isarray ||
                    builtin->operation == OP_type_name;
    uint32_t index = 0;
    for (const Expr *argument = call->operands; argument; argument = argument->next, index++) {
        if (argument == expr_target(call)) {
            if (purpose != DISCARDED)
                read_target(w, argument);
            walk_target(w, argument, 0);
        } else if (builtin_argument_shape(builtin, index) == SHAPE_ARRAY && !(sorts && index == 0)) {
            walk_target(w, argument, STORE_REPLACES);
        } else {
            walk_expr(w, argument, inspects ? TESTED : USED);
        }
    }
}

static bool is_constant(const Expr *expr) {
    return expr->kind == EXPR_NUMBER || expr->kind == EXPR_STRING || expr->kind == EXPR_REGEX;
}

static void walk_expr(Walk *w, const Expr *expr, Purpose purpose) {
    const Expr *first = expr->operands;
    switch ((ExprKind)expr->kind) {
    case EXPR_VARIABLE: note_read(w, expr, purpose); break;
    case EXPR_ASSIGN:
    case EXPR_POSTFIX: walk_assignment(w, expr, purpose); break;
    case EXPR_CALL: walk_call(w, expr); break;
    case EXPR_BUILTIN: walk_builtin(w, expr, purpose); break;
    case EXPR_IN:
    case EXPR_NOT: walk_exprs(w, first, TESTED); break;
    case EXPR_ELEMENT:
        if (purpose == DISCARDED) // `seen[key]` is how a key is added to a set
            walk_target(w, expr, STORE_IS_WANTED);
        else
            walk_exprs(w, first, USED);
        break;
    case EXPR_COMPARE:
    case EXPR_MATCH:
        walk_exprs(w, first, is_constant(first) || is_constant(first->next) ? TESTED : USED);
        break;
    case EXPR_AND:
    case EXPR_OR:
        walk_expr(w, first, TESTED);
        walk_optional_expr(w, first->next, TESTED);
        break;
    case EXPR_CONDITIONAL:
        walk_expr(w, first, TESTED);
        walk_optional_expr(w, first->next, purpose);
        walk_optional_expr(w, first->next->next, purpose);
        break;
    case EXPR_GETLINE:
        if (expr->redirection != REDIRECT_NONE)
            walk_expr(w, first, USED);
        if (expr_target(expr))
            walk_target(w, expr_target(expr), STORE_REPLACES);
        break;
    case EXPR_INDIRECT_CALL:
        walk_expr(w, first, USED);
        for (const Expr *argument = first->next; argument; argument = argument->next)
            walk_argument(w, argument,
                          argument->kind != EXPR_VARIABLE || argument->variable->shape != SHAPE_SCALAR);
        break;
    case EXPR_NUMBER:
    case EXPR_BIGNUM:
    case EXPR_STRING:
    case EXPR_REGEX:
    case EXPR_TYPED_REGEX:
    case EXPR_FIELD:
    case EXPR_COLUMN:
    case EXPR_MEMBER:
    case EXPR_ARITHMETIC:
    case EXPR_NEGATE:
    case EXPR_PLUS:
    case EXPR_CONCATENATE: walk_exprs(w, first, USED); break;
    }
}

// Statements

static void walk_branch(Walk *w, const Stmt *list) {
    size_t count = w->set_here.count;
    walk_stmts(w, list);
    forget_sets(w, count);
}

// `step` is the last part of a for loop's head, or NULL.
static void walk_loop_body(Walk *w, const Stmt *body, const Stmt *step) {
    const Expr *stepped = step && step->kind == STMT_EXPRESSION ? expr_target(step->expr) : NULL;
    Counter counter = {.outer = w->counters};
    if (stepped && stepped->kind == EXPR_VARIABLE && stepped->variable->scope == SCOPE_GLOBAL) {
        counter.variable = stepped->variable;
        w->counters = &counter;
    }
    walk_branch(w, body);
    w->counters = counter.outer;
    walk_branch(w, step);
}

static void walk_stmt(Walk *w, const Stmt *stmt) {
    switch ((StmtKind)stmt->kind) {
    case STMT_EXPRESSION: walk_expr(w, stmt->expr, DISCARDED); break;
    case STMT_BLOCK: walk_stmts(w, stmt->body); break;
    case STMT_DELETE: walk_target(w, stmt->expr, STORE_REPLACES); break;
    case STMT_WHILE:
        walk_exprs(w, stmt->expr, TESTED);
        walk_loop_body(w, stmt->body, stmt->alternative);
        break;
    case STMT_DO:
        walk_stmts(w, stmt->body);
        walk_expr(w, stmt->expr, TESTED);
        break;
    case STMT_FOR_IN: {
        size_t count = w->set_here.count;
        walk_expr(w, stmt->other, USED);
        walk_target(w, stmt->expr, STORE_REPLACES);
        walk_stmts(w, stmt->body);
        forget_sets(w, count);
        break;
    }
    case STMT_IF:
    case STMT_RULE:
    case STMT_SWITCH:
    case STMT_CASE:
        walk_exprs(w, stmt->expr, TESTED);
        walk_exprs(w, stmt->other, TESTED);
        walk_branch(w, stmt->body);
        walk_branch(w, stmt->alternative);
        break;
    case STMT_PRINT:
    case STMT_PRINTF:
    case STMT_BREAK:
    case STMT_CONTINUE:
    case STMT_NEXT:
    case STMT_NEXTFILE:
    case STMT_EXIT:
    case STMT_RETURN:
        walk_exprs(w, stmt->other, USED);
        walk_exprs(w, stmt->expr, USED);
        break;
    }
}

static void walk_stmts(Walk *w, const Stmt *list) {
    for (const Stmt *stmt = list; stmt; stmt = stmt->next)
        walk_stmt(w, stmt);
}

void lint_find_uses(Lint *lint) {
    Program *program = lint->program;
    lint->globals = ARENA_ARRAY(&program->arena, Uses, program->globals.count);
    for (size_t i = 0; i < program->globals.count; i++)
        lint->globals[i].is_passed = lint->globals[i].carries_value = lint->types.survey.globals[i].is_given;
    lint->locals = ARENA_ARRAY(&program->arena, Uses *, program->functions.count);
    for (size_t i = 0; i < program->functions.count; i++) {
        uint32_t count = program->functions.items[i]->parameter_count;
        lint->locals[i] = ARENA_ARRAY(&program->arena, Uses, count);
        for (uint32_t parameter = 0; parameter < count; parameter++)
            lint->locals[i][parameter].is_passed = lint->types.survey.callable[i];
    }
    Walk w = {lint};
    for (size_t i = 0; i < program->functions.count; i++) {
        w.function = program->functions.items[i];
        walk_branch(&w, w.function->body);
    }
    free((void *)w.set_here.items);
}
