// The parser is in four files: parser.c for rules, functions and directives, statement.c, expression.c for
// operators, and primary.c for their operands. This header has what they share: the parser's state, the
// handling of tokens, and each file's entry points.
//
// The first error is reported and ends the parse by a longjmp, so no parsing function returns failure.
#pragma once

#include "frontend/syntax/lexer.h"
#include "frontend/syntax/loader.h"
#include "frontend/syntax/parser.h"

#include <setjmp.h>

typedef struct Parser {
    Program *program;
    Lexer lexer;
    Token token; // the next to be consumed
    Loader loader;
    const ProgramSource *next_source, *sources_end;
    Text namespace;   // empty for `awk`
    Section section;  // of the rule or function being parsed
    uint32_t nesting; // see MAX_NESTING
    bool in_file;     // the text comes from -f, so a block may go on in the next such file
    bool in_loop;     // so `break` and `continue` are allowed
    bool in_switch;
    bool in_print; // `>` and `|` begin a redirection
    Stmt *last_rule[SECTION_FUNCTION];
    VECTOR(Variable) parameters; // of the function whose heading is being parsed
    NameTable labels;            // of the switch whose cases are being checked
    jmp_buf failure;
} Parser;

typedef struct ExprList {
    Expr *first, *last;
    uint32_t count;
} ExprList;

// grammar.c
PRINTF_LIKE(3, 4) _Noreturn void parser_fail(Parser *p, Position position, const char *format, ...);
_Noreturn void fail_expected(Parser *p, const char *expected);
void require_gawk(Parser *p, const char *feature);
bool is_reserved_word(const Parser *p, Text word);

// Consumes a name, and returns what it stands for in the current namespace.
Name *parse_name(Parser *p);

// expression.c and primary.c
Expr *parse_expression(Parser *p);
Expr *parse_concatenation(Parser *p);
Expr *parse_additive(Parser *p);
Expr *parse_unary(Parser *p);
Expr *parse_primary(Parser *p);
Expr *parse_reference(Parser *p);
Expr *parse_getline(Parser *p, Redirection redirection, Expr *command);
Expr *parse_membership(Parser *p, ExprList subscripts);
ExprList parse_expression_list(Parser *p);
ExprList parse_enclosed_list(Parser *p, TokenKind close);
ExprList parse_arguments(Parser *p);

// statement.c
Stmt *parse_block(Parser *p);

// parser.c: at the end of a -f file, moves on to the next if there is one.
bool continue_in_next_file(Parser *p);

static inline bool at(const Parser *p, TokenKind kind) {
    return p->token.kind == kind;
}

static inline bool at_word(const Parser *p, const char *word) {
    return at(p, TOKEN_NAME) && text_is(p->token.spelling, word);
}

static inline bool at_slash(const Parser *p) {
    return at(p, TOKEN_SLASH) || at(p, TOKEN_SLASH_ASSIGN);
}

// The byte that follows the next token, with no space between.
static inline char adjacent_byte(const Parser *p) {
    return p->token.spelling.bytes[p->token.spelling.length];
}

// The kind of the token after the next.
static inline TokenKind peek(Parser *p) {
    Token following = p->token;
    lexer_advance(&p->lexer, &following);
    return following.kind;
}

// Consumes a token and returns its position. No rule accepts an invalid token, so the parse stops at one, and
// fail_expected then reports the lexer's complaint.
static inline Position advance(Parser *p) {
    Position position = p->token.position;
    lexer_advance(&p->lexer, &p->token);
    return position;
}

static inline bool accept(Parser *p, TokenKind kind) {
    if (!at(p, kind))
        return false;
    advance(p);
    return true;
}

static inline Position expect(Parser *p, TokenKind kind) {
    if (!at(p, kind))
        fail_expected(p, token_describe(kind));
    return advance(p);
}

static inline void skip_newlines(Parser *p) {
    while (at(p, TOKEN_NEWLINE))
        advance(p);
}

// Each level of nesting is a recursive call, so the depth is limited to keep within the stack.
static inline void nest(Parser *p) {
    if (++p->nesting > MAX_NESTING)
        parser_fail(p, p->token.position, "the program nests more than %d levels deep here", MAX_NESTING);
}

static inline void unnest(Parser *p) {
    p->nesting--;
}

static inline void list_append(ExprList *list, Expr *expr) {
    *(list->last ? &list->last->next : &list->first) = expr;
    list->last = expr;
    list->count++;
}

static inline ExprList list_of(Expr *expr) {
    return (ExprList){expr, expr, 1};
}

static inline ExprList list_prepend(Expr *expr, ExprList list) {
    expr->next = list.first;
    return (ExprList){expr, list.last ? list.last : expr, list.count + 1};
}

static inline Expr *new_expr(Parser *p, ExprKind kind, Position position, ExprList operands) {
    Expr *expr = ARENA_NEW(&p->program->arena, Expr);
    expr->kind = (uint8_t)kind;
    expr->position = position;
    expr->operands = operands.first;
    expr->operand_count = operands.count;
    return expr;
}

static inline Expr *new_leaf(Parser *p, ExprKind kind, Position position) {
    return new_expr(p, kind, position, (ExprList){0});
}

static inline Stmt *new_stmt(Parser *p, StmtKind kind, Position position) {
    Stmt *stmt = ARENA_NEW(&p->program->arena, Stmt);
    stmt->kind = (uint8_t)kind;
    stmt->position = position;
    return stmt;
}
