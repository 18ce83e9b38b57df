#include "frontend/lint/lint.h"
#include "frontend/names/resolve.h"

#include <stdlib.h>
#include <unistd.h>

static bool is_undefined(const Function *function) {
    return function->section == SECTION_FUNCTION && !function->body && !function->misuse;
}

// `first_calls` has a position for each function, by its index.
static void find_in_exprs(const Expr *list, Position *first_calls) {
    for (const Expr *expr = list; expr; expr = expr->next) {
        if (expr->kind == EXPR_CALL && first_calls[expr->function->index] == NO_POSITION)
            first_calls[expr->function->index] = expr->position;
        find_in_exprs(expr->operands, first_calls);
    }
}

static void find_in_statements(const Stmt *list, Position *first_calls) {
    for (const Stmt *stmt = list; stmt && !stmt->unreachable; stmt = stmt->next) {
        find_in_exprs(stmt->expr, first_calls);
        find_in_exprs(stmt->other, first_calls);
        find_in_statements(stmt->body, first_calls);
        find_in_statements(stmt->alternative, first_calls);
    }
}

void lint_warn_of_undefined_calls(Program *program, const Types *types) {
    Function **functions = program->functions.items;
    size_t count = program->functions.count;
    // The resolver adds a function that is only called after all those that are defined.
    if (functions[count - 1]->section != SECTION_FUNCTION || functions[count - 1]->body ||
        !isatty(STDERR_FILENO))
        return;
    Position *first_calls = memory_allocate_zeroed(count, sizeof(Position));
    for (size_t i = 0; i < count; i++)
        if (types->instances[i])
            find_in_statements(functions[i]->body, first_calls);
    for (size_t i = 0; i < count; i++)
        if (is_undefined(functions[i]) && first_calls[i] != NO_POSITION)
            sources_say(&program->sources, first_calls[i], SEVERITY_WARNING, "%s",
                        resolve_describe_undefined(program, &program->arena, functions[i]));
    free(first_calls);
}
