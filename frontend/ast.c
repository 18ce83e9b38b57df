#include "frontend/ast.h"

#include <stdlib.h>

void program_free(Program *program) {
    free(program->functions.items);
    free(program->globals.items);
    free(program->own_files.items);
    names_free(&program->names);
    sources_free(&program->sources);
    arena_free(&program->arena);
    *program = (Program){0};
}

Function *program_add_function(Program *program, Text name, Position position, Section section) {
    Function *function = ARENA_NEW(&program->arena, Function);
    function->name = name;
    function->position = position;
    function->section = section;
    function->index = (uint32_t)program->functions.count;
    VECTOR_PUSH(program->functions, function);
    return function;
}

Expr *expr_operand(const Expr *expr, uint32_t index) {
    Expr *operand = expr->operands;
    while (operand && index--)
        operand = operand->next;
    return operand;
}

Expr *expr_target(const Expr *expr) {
    if (expr->kind == EXPR_ASSIGN || expr->kind == EXPR_POSTFIX)
        return expr->operands;
    if (expr->kind == EXPR_GETLINE)
        return expr_operand(expr, expr->redirection != REDIRECT_NONE);
    if (expr->kind != EXPR_BUILTIN || (expr->builtin->form != FORM_SUB && expr->builtin->form != FORM_GSUB))
        return NULL;
    Expr *subject = expr_operand(expr, 2);
    bool assignable = subject && (subject->kind == EXPR_VARIABLE || subject->kind == EXPR_FIELD ||
                                  subject->kind == EXPR_ELEMENT);
    return assignable ? subject : NULL;
}
