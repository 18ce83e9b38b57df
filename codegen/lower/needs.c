// Finds what a record must contain for any rule to act on it, so that the reader can skip the others.
// runtime/record/prefilter.h does the skipping.
#include "codegen/lower/lowering.h"

#include "runtime/record/prefilter.h"

// Alternatives: the rules do nothing with a record that meets none of them.
typedef struct Needs {
    NeedKind kinds[MOST_SOUGHT];
    const Expr *values[MOST_SOUGHT];
    size_t count;
    size_t conditions; // looked at so far
} Needs;

enum { MOST_CONDITIONS = 100 }; // a long chain of && would otherwise take quadratic time

static bool is_fixed_field(const Expr *expr) {
    return expr->kind == EXPR_FIELD && expr->operands->kind == EXPR_NUMBER;
}

// Whether reading it can neither fail nor change what typeof() says.
static bool is_plain_variable(const Expr *expr) {
    return expr->kind == EXPR_VARIABLE && expr->variable->shape == SHAPE_SCALAR && !expr->variable->inspected;
}

// A string, or a variable that only -v can have set.
static bool is_fixed_text(const Lowering *l, const Expr *expr) {
    return expr->kind == EXPR_STRING ||
           (is_plain_variable(expr) && expr->variable->scope == SCOPE_GLOBAL &&
            !expr->variable->assigned_by && !l->types->survey.globals[expr->variable->index].by_operand);
}

// Whether nobody could tell that the condition was not evaluated.
static bool is_harmless(const Expr *expr) {
    if (expr->kind == EXPR_MATCH)
        return is_fixed_field(expr->operands) && expr->operands->next->kind == EXPR_REGEX;
    if (expr->kind == EXPR_NOT)
        return is_harmless(expr->operands);
    if (expr->kind == EXPR_COMPARE || expr->kind == EXPR_AND || expr->kind == EXPR_OR)
        return is_harmless(expr->operands) && is_harmless(expr->operands->next);
    return expr->kind == EXPR_NUMBER || expr->kind == EXPR_STRING || expr->kind == EXPR_REGEX ||
           is_fixed_field(expr) || is_plain_variable(expr);
}

static bool add_need(Needs *needs, NeedKind kind, const Expr *value) {
    if (needs->count == MOST_SOUGHT)
        return false;
    needs->kinds[needs->count] = kind;
    needs->values[needs->count++] = value;
    return true;
}

// Each of these adds needs. It returns true if its condition is sure to be false, or its statements to do
// nothing, for a record that meets none of them.

static bool field_test_needs(const Lowering *l, NeedKind kind, const Expr *field, const Expr *value,
                             Needs *needs) {
    bool is_regex = kind == NEED_MATCH && (value->kind == EXPR_REGEX || value->kind == EXPR_TYPED_REGEX);
    return is_fixed_field(field) && (is_regex || is_fixed_text(l, value)) && add_need(needs, kind, value);
}

static bool index_needs(const Lowering *l, const Expr *expr, Needs *needs) {
    return expr->kind == EXPR_BUILTIN && expr->builtin->form == NOT_A_FORM &&
           expr->builtin->operation == OP_index &&
           field_test_needs(l, NEED_PART, expr->operands, expr->operands->next, needs);
}

static bool comparison_needs(const Lowering *l, const Expr *expr, Needs *needs) {
    const Expr *left = expr->operands, *right = left->next;
    if (right->kind != EXPR_NUMBER)
        return expr->relation == RELATION_EQUAL && field_test_needs(l, NEED_EQUAL, left, right, needs);
    bool above = expr->relation == RELATION_GREATER || expr->relation == RELATION_UNEQUAL;
    bool from = expr->relation == RELATION_AT_LEAST || expr->relation == RELATION_EQUAL;
    return (right->number == 0 ? above : from && right->number > 0) && index_needs(l, left, needs);
}

static bool condition_needs(const Lowering *l, const Expr *expr, Needs *needs) {
    const Expr *first = expr->operands;
    if (++needs->conditions > MOST_CONDITIONS)
        return false;
    if (expr->kind == EXPR_REGEX)
        return add_need(needs, NEED_MATCH, expr);
    if (expr->kind == EXPR_MATCH)
        return field_test_needs(l, NEED_MATCH, first, first->next, needs);
    if (expr->kind == EXPR_COMPARE)
        return comparison_needs(l, expr, needs);
    if (expr->kind == EXPR_OR)
        return condition_needs(l, first, needs) && condition_needs(l, first->next, needs);
    if (expr->kind != EXPR_AND)
        return index_needs(l, expr, needs);
    size_t count = needs->count;
    if (condition_needs(l, first, needs))
        return true;
    needs->count = count;
    return condition_needs(l, first->next, needs) && is_harmless(first);
}

static bool statements_need(const Lowering *l, const Stmt *list, Needs *needs) {
    for (const Stmt *stmt = list; stmt; stmt = stmt->next) {
        bool is_rule = stmt->kind == STMT_RULE && !stmt->other;
        if (stmt->kind == STMT_BLOCK || (is_rule && !stmt->expr)) {
            if (!statements_need(l, stmt->body, needs))
                return false;
        } else if (!(is_rule || (stmt->kind == STMT_IF && !stmt->alternative)) ||
                   !condition_needs(l, stmt->expr, needs)) {
            return false;
        }
    }
    return true;
}

bool declare_needs(Lowering *l, const Stmt *rules) {
    Needs needs = {0};
    if (!statements_need(l, rules, &needs))
        return false;
    size_t owned = l->owned.count;
    for (size_t i = 0; i < needs.count; i++) {
        const Expr *value = needs.values[i];
        APPLY(l, OP_declare_need, integer_constant(l, needs.kinds[i]),
              value->kind == EXPR_VARIABLE ? lower(l, value) : text_constant(l, value->text));
    }
    release_since(l, owned);
    return true;
}
