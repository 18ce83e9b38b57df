#include "frontend/names/misuse.h"

static Expr *new_expr(Program *program, Function *function, ExprKind kind, Position position) {
    Expr *expr = ARENA_NEW(&program->arena, Expr);
    *expr = (Expr){.kind = (uint8_t)kind, .position = position, .index = function->expr_count++};
    return expr;
}

static Expr *failing_call(Program *program, Function *function, Position position, const char *message) {
    sources_say(&program->sources, position, SEVERITY_WARNING, "%s", message);
    Expr *call = new_expr(program, function, EXPR_CALL, position);
    call->has_effects = true;
    call->function = program_add_function(program, TEXT_LITERAL(""), position, SECTION_FUNCTION);
    call->function->misuse = message;
    return call;
}

// An element is the one expression that suits every context. Its subscript fails before the array is touched,
// so any array will do.
void misuse_of_expr(Program *program, Function *function, Expr *expr, const char *message) {
    Expr *array = new_expr(program, function, EXPR_VARIABLE, expr->position);
    array->variable = ARENA_NEW(&program->arena, Variable);
    *array->variable =
        (Variable){TEXT_LITERAL("ENVIRON"), expr->position, SCOPE_SPECIAL, SPECIAL_ENVIRON, SHAPE_ARRAY};
    array->next = failing_call(program, function, expr->position, message);

    Expr *element = new_expr(program, function, EXPR_ELEMENT, expr->position);
    element->has_effects = true;
    element->operands = array;
    element->operand_count = 2;
    element->next = expr->next;
    *expr = *element;
}

void misuse_of_stmt(Program *program, Function *function, Stmt *stmt, const char *message) {
    Expr *call = failing_call(program, function, stmt->position, message);
    *stmt = (Stmt){.kind = STMT_EXPRESSION, .position = stmt->position, .expr = call, .next = stmt->next};
}
