// The operators of an expression, parsed by precedence climbing. Their operands are in primary.c.
#include "frontend/syntax/grammar.h"

typedef enum Precedence {
    PRECEDENCE_NONE, // the token continues no expression
    PRECEDENCE_CONDITIONAL,
    PRECEDENCE_OR,
    PRECEDENCE_AND,
    PRECEDENCE_IN,
    PRECEDENCE_MATCH,
    PRECEDENCE_COMPARE,
    PRECEDENCE_PIPE,
    PRECEDENCE_CONCATENATE,
    PRECEDENCE_ADD,
    PRECEDENCE_MULTIPLY,
    PRECEDENCE_POWER,
} Precedence;

// What each token means after an operand.
typedef struct Infix {
    uint8_t precedence;
    uint8_t kind;   // an ExprKind
    uint8_t detail; // its Operator, Relation or Redirection
} Infix;

#define STARTS_OPERAND {PRECEDENCE_CONCATENATE, EXPR_CONCATENATE, 0}

static const Infix infix_table[TOKEN_COUNT] = {
    [TOKEN_ASSIGN] = {PRECEDENCE_NONE, EXPR_ASSIGN, OPERATOR_NONE},
    [TOKEN_PLUS_ASSIGN] = {PRECEDENCE_NONE, EXPR_ASSIGN, OPERATOR_ADD},
    [TOKEN_MINUS_ASSIGN] = {PRECEDENCE_NONE, EXPR_ASSIGN, OPERATOR_SUBTRACT},
    [TOKEN_STAR_ASSIGN] = {PRECEDENCE_NONE, EXPR_ASSIGN, OPERATOR_MULTIPLY},
    [TOKEN_PERCENT_ASSIGN] = {PRECEDENCE_NONE, EXPR_ASSIGN, OPERATOR_MODULO},
    [TOKEN_CARET_ASSIGN] = {PRECEDENCE_NONE, EXPR_ASSIGN, OPERATOR_POWER},
    [TOKEN_STAR_STAR_ASSIGN] = {PRECEDENCE_NONE, EXPR_ASSIGN, OPERATOR_POWER},
    // After anything but a target, `/=` starts a regex.
    [TOKEN_SLASH_ASSIGN] = {PRECEDENCE_CONCATENATE, EXPR_ASSIGN, OPERATOR_DIVIDE},
    [TOKEN_QUESTION] = {PRECEDENCE_CONDITIONAL, EXPR_CONDITIONAL, 0},
    [TOKEN_OR] = {PRECEDENCE_OR, EXPR_OR, 0},
    [TOKEN_AND] = {PRECEDENCE_AND, EXPR_AND, 0},
    [TOKEN_IN] = {PRECEDENCE_IN, EXPR_IN, 0},
    [TOKEN_TILDE] = {PRECEDENCE_MATCH, EXPR_MATCH, 0},
    [TOKEN_NOT_TILDE] = {PRECEDENCE_MATCH, EXPR_MATCH, 0},
    [TOKEN_LESS] = {PRECEDENCE_COMPARE, EXPR_COMPARE, RELATION_LESS},
    [TOKEN_AT_MOST] = {PRECEDENCE_COMPARE, EXPR_COMPARE, RELATION_AT_MOST},
    [TOKEN_GREATER] = {PRECEDENCE_COMPARE, EXPR_COMPARE, RELATION_GREATER},
    [TOKEN_AT_LEAST] = {PRECEDENCE_COMPARE, EXPR_COMPARE, RELATION_AT_LEAST},
    [TOKEN_EQUAL] = {PRECEDENCE_COMPARE, EXPR_COMPARE, RELATION_EQUAL},
    [TOKEN_UNEQUAL] = {PRECEDENCE_COMPARE, EXPR_COMPARE, RELATION_UNEQUAL},
    [TOKEN_PIPE] = {PRECEDENCE_PIPE, EXPR_GETLINE, REDIRECT_FROM_PIPE},
    [TOKEN_COPROCESS] = {PRECEDENCE_PIPE, EXPR_GETLINE, REDIRECT_COPROCESS},
    [TOKEN_NAME] = STARTS_OPERAND,
    [TOKEN_NUMBER] = STARTS_OPERAND,
    [TOKEN_STRING] = STARTS_OPERAND,
    [TOKEN_GETLINE] = STARTS_OPERAND,
    [TOKEN_LEFT_PAREN] = STARTS_OPERAND,
    [TOKEN_DOLLAR] = STARTS_OPERAND,
    [TOKEN_AT] = STARTS_OPERAND,
    [TOKEN_NOT] = STARTS_OPERAND,
    [TOKEN_INCREMENT] = STARTS_OPERAND,
    [TOKEN_DECREMENT] = STARTS_OPERAND,
    [TOKEN_PLUS] = {PRECEDENCE_ADD, EXPR_ARITHMETIC, OPERATOR_ADD},
    [TOKEN_MINUS] = {PRECEDENCE_ADD, EXPR_ARITHMETIC, OPERATOR_SUBTRACT},
    [TOKEN_STAR] = {PRECEDENCE_MULTIPLY, EXPR_ARITHMETIC, OPERATOR_MULTIPLY},
    [TOKEN_SLASH] = {PRECEDENCE_MULTIPLY, EXPR_ARITHMETIC, OPERATOR_DIVIDE},
    [TOKEN_PERCENT] = {PRECEDENCE_MULTIPLY, EXPR_ARITHMETIC, OPERATOR_MODULO},
    [TOKEN_CARET] = {PRECEDENCE_POWER, EXPR_ARITHMETIC, OPERATOR_POWER},
    [TOKEN_STAR_STAR] = {PRECEDENCE_POWER, EXPR_ARITHMETIC, OPERATOR_POWER},
};

static Expr *parse_operators(Parser *p, Precedence lowest);

static const Infix *next_infix(const Parser *p) {
    return &infix_table[p->token.kind];
}

static Precedence next_precedence(const Parser *p) {
    Precedence precedence = next_infix(p)->precedence;
    bool redirects = p->in_print && (precedence == PRECEDENCE_PIPE || at(p, TOKEN_GREATER));
    return redirects ? PRECEDENCE_NONE : precedence;
}

static Expr *new_binary(Parser *p, ExprKind kind, Position position, Expr *left, Expr *right) {
    return new_expr(p, kind, position, list_prepend(left, list_of(right)));
}

// Parses the operator that is the next token, and its right operand.
static Expr *parse_binary(Parser *p, Expr *left, Precedence lowest) {
    ExprKind kind = next_infix(p)->kind;
    Position position = advance(p);
    if (kind == EXPR_AND || kind == EXPR_OR)
        skip_newlines(p);
    return new_binary(p, kind, position, left, parse_operators(p, lowest));
}

// assignment: target ('=' | '+=' | '-=' | '*=' | '/=' | '%=' | '^=' | '**=') expression
static Expr *parse_assignment(Parser *p, Expr *target) {
    Operator arithmetic = next_infix(p)->detail;
    Expr *assignment = parse_binary(p, target, PRECEDENCE_CONDITIONAL);
    assignment->arithmetic = arithmetic;
    return assignment;
}

// conditional: or '?' newline* expression ':' newline* expression
static Expr *parse_conditional(Parser *p, Expr *condition) {
    ExprList operands = list_of(condition);
    Position position = advance(p);
    skip_newlines(p);
    list_append(&operands, parse_expression(p));
    expect(p, TOKEN_COLON);
    skip_newlines(p);
    list_append(&operands, parse_expression(p));
    return new_expr(p, EXPR_CONDITIONAL, position, operands);
}

// membership: (match | '(' expression_list ')') 'in' reference
Expr *parse_membership(Parser *p, ExprList subscripts) {
    Position position = expect(p, TOKEN_IN);
    return new_expr(p, EXPR_IN, position, list_prepend(parse_reference(p), subscripts));
}

// match: match ('~' | '!~') comparison
static Expr *parse_match(Parser *p, Expr *subject) {
    bool negated = at(p, TOKEN_NOT_TILDE);
    Expr *match = parse_binary(p, subject, PRECEDENCE_COMPARE);
    return negated ? new_expr(p, EXPR_NOT, match->position, list_of(match)) : match;
}

// comparison: pipe ('<' | '<=' | '>' | '>=' | '==' | '!=') pipe
static Expr *parse_comparison(Parser *p, Expr *left) {
    Relation relation = next_infix(p)->detail;
    Expr *comparison = parse_binary(p, left, PRECEDENCE_PIPE);
    comparison->relation = relation;
    if (next_precedence(p) == PRECEDENCE_COMPARE)
        parser_fail(p, p->token.position, "comparisons do not chain; use parentheses or `&&`");
    return comparison;
}

// pipe: concatenation ('|' | '|&') 'getline' target?
static Expr *parse_pipe(Parser *p, Expr *command) {
    Redirection redirection = next_infix(p)->detail;
    if (redirection == REDIRECT_COPROCESS)
        require_gawk(p, "`|&`");
    advance(p);
    return parse_getline(p, redirection, command);
}

// concatenation: additive additive+
static Expr *parse_parts(Parser *p, Expr *first) {
    ExprList parts = list_of(first);
    Position position = p->token.position;
    while (next_precedence(p) == PRECEDENCE_CONCATENATE)
        list_append(&parts, parse_additive(p));
    return new_expr(p, EXPR_CONCATENATE, position, parts);
}

// additive: additive ('+' | '-') multiplicative
// multiplicative: multiplicative ('*' | '/' | '%') power
// power: unary ('^' | '**') power
static Expr *parse_arithmetic(Parser *p, Expr *left) {
    const Infix *infix = next_infix(p);
    Expr *expr =
        parse_binary(p, left, infix->precedence == PRECEDENCE_ADD ? PRECEDENCE_MULTIPLY : PRECEDENCE_POWER);
    expr->arithmetic = infix->detail;
    const Expr *right = left->next;
    bool divides = expr->arithmetic == OPERATOR_DIVIDE || expr->arithmetic == OPERATOR_MODULO;
    if (divides && right->kind == EXPR_NUMBER && right->number == 0 && !right->parenthesized)
        parser_fail(p, expr->position, "division by zero");
    return expr;
}

static Expr *parse_infix(Parser *p, Expr *left, Precedence precedence) {
    switch (precedence) {
    case PRECEDENCE_NONE: break;
    case PRECEDENCE_CONDITIONAL: return parse_conditional(p, left);
    case PRECEDENCE_OR:
    case PRECEDENCE_AND: return parse_binary(p, left, precedence + 1);
    case PRECEDENCE_IN: return parse_membership(p, list_of(left));
    case PRECEDENCE_MATCH: return parse_match(p, left);
    case PRECEDENCE_COMPARE: return parse_comparison(p, left);
    case PRECEDENCE_PIPE: return parse_pipe(p, left);
    case PRECEDENCE_CONCATENATE: return parse_parts(p, left);
    case PRECEDENCE_ADD:
    case PRECEDENCE_MULTIPLY:
    case PRECEDENCE_POWER: return parse_arithmetic(p, left);
    }
    return left;
}

// An operand, and all the operators after it that bind at least as tightly as `lowest`.
// An assignment may be the right operand of anything looser than concatenation: `a && b = c` assigns to b.
static Expr *parse_operators(Parser *p, Precedence lowest) {
    nest(p);
    Expr *left = parse_unary(p);
    if (next_infix(p)->kind == EXPR_ASSIGN && lowest < PRECEDENCE_CONCATENATE && expr_is_target(left))
        left = parse_assignment(p, left);
    for (Precedence precedence; (precedence = next_precedence(p)) >= lowest;)
        left = parse_infix(p, left, precedence);
    unnest(p);
    return left;
}

Expr *parse_expression(Parser *p) {
    Expr *expr = parse_operators(p, PRECEDENCE_CONDITIONAL);
    if (next_infix(p)->kind == EXPR_ASSIGN)
        parser_fail(p, p->token.position, "expected a variable, an element or a field before %s",
                    token_describe(p->token.kind));
    return expr;
}

Expr *parse_concatenation(Parser *p) {
    return parse_operators(p, PRECEDENCE_CONCATENATE);
}

Expr *parse_additive(Parser *p) {
    return parse_operators(p, PRECEDENCE_ADD);
}

static bool at_step(const Parser *p) {
    return at(p, TOKEN_INCREMENT) || at(p, TOKEN_DECREMENT);
}

static Operator step_operator(const Parser *p) {
    return at(p, TOKEN_INCREMENT) ? OPERATOR_ADD : OPERATOR_SUBTRACT;
}

// prefix: ('++' | '--') target
static Expr *parse_prefix(Parser *p) {
    Token step = p->token;
    Operator arithmetic = step_operator(p);
    advance(p);
    Expr *target = parse_primary(p);
    if (!expr_is_target(target))
        parser_fail(p, step.position, "expected a variable, an element or a field after %s",
                    token_describe(step.kind));
    Expr *one = new_leaf(p, EXPR_NUMBER, step.position);
    one->number = 1;
    Expr *assignment = new_binary(p, EXPR_ASSIGN, step.position, target, one);
    assignment->arithmetic = arithmetic;
    return assignment;
}

// postfix: target ('++' | '--') | primary
static Expr *parse_postfix(Parser *p) {
    Expr *operand = parse_primary(p);
    if (!at_step(p) || !expr_is_target(operand))
        return operand;
    Expr *postfix = new_expr(p, EXPR_POSTFIX, p->token.position, list_of(operand));
    postfix->arithmetic = step_operator(p);
    advance(p);
    return postfix;
}

// signed: ('-' | '+' | '!') power
static Expr *parse_signed(Parser *p, ExprKind kind) {
    Position position = advance(p);
    Expr *operand = parse_operators(p, PRECEDENCE_POWER);
    // Under -M, -0 is a fraction, and so no EXPR_NUMBER.
    if (kind != EXPR_NEGATE || operand->kind != EXPR_NUMBER ||
        (p->program->settings.bignum && operand->number == 0))
        return new_expr(p, kind, position, list_of(operand));
    operand->number = -operand->number;
    operand->position = position;
    return operand;
}

// unary: signed | prefix | postfix
Expr *parse_unary(Parser *p) {
    if (at(p, TOKEN_MINUS))
        return parse_signed(p, EXPR_NEGATE);
    if (at(p, TOKEN_PLUS))
        return parse_signed(p, EXPR_PLUS);
    if (at(p, TOKEN_NOT))
        return parse_signed(p, EXPR_NOT);
    return at_step(p) ? parse_prefix(p) : parse_postfix(p);
}
