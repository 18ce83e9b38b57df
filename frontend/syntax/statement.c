// Statements. Each consumes its terminator and the newlines after it, so `else` is found without a search.
#include "frontend/syntax/grammar.h"

static Stmt *parse_statement(Parser *p);

static bool ends_statement(TokenKind kind) {
    return kind == TOKEN_SEMICOLON || kind == TOKEN_NEWLINE || kind == TOKEN_RIGHT_BRACE ||
           kind == TOKEN_END_OF_TEXT;
}

// terminator: (';' | newline) newline*, or nothing before '}'
static Stmt *parse_terminator(Parser *p, Stmt *stmt) {
    if (!ends_statement(p->token.kind))
        fail_expected(p, "the end of the statement");
    accept(p, TOKEN_SEMICOLON);
    skip_newlines(p);
    return stmt;
}

static Redirection output_redirection(const Parser *p) {
    if (at(p, TOKEN_GREATER))
        return REDIRECT_WRITE;
    if (at(p, TOKEN_APPEND))
        return REDIRECT_APPEND;
    if (at(p, TOKEN_PIPE))
        return REDIRECT_TO_PIPE;
    return at(p, TOKEN_COPROCESS) ? REDIRECT_COPROCESS : REDIRECT_NONE;
}

static bool at_end_of_print_list(const Parser *p) {
    return ends_statement(p->token.kind) || at(p, TOKEN_RIGHT_PAREN) ||
           output_redirection(p) != REDIRECT_NONE;
}

// print_list: '(' expression_list ')' | expression_list
// Only what follows the `)` tells them apart: `print (a) b` is read a second time.
static Expr *parse_print_list(Parser *p) {
    if (at(p, TOKEN_LEFT_PAREN)) {
        Token start = p->token;
        ExprList list = parse_enclosed_list(p, TOKEN_RIGHT_PAREN);
        if (at_end_of_print_list(p))
            return list.first;
        p->token = start;
    }
    p->in_print = true;
    ExprList list = parse_expression_list(p);
    p->in_print = false;
    return list.first;
}

// print: ('print' | 'printf') print_list? (('>' | '>>' | '|' | '|&') concatenation)?
static Stmt *parse_print(Parser *p, StmtKind kind) {
    Stmt *print = new_stmt(p, kind, advance(p));
    if (!at_end_of_print_list(p))
        print->expr = parse_print_list(p);
    print->redirection = (uint8_t)output_redirection(p);
    if (print->redirection == REDIRECT_COPROCESS)
        require_gawk(p, "`|&`");
    if (print->redirection != REDIRECT_NONE) {
        advance(p);
        print->other = parse_concatenation(p);
    }
    return print;
}

// delete: 'delete' (reference | '(' reference ')')
static Stmt *parse_delete(Parser *p) {
    Stmt *stmt = new_stmt(p, STMT_DELETE, advance(p));
    bool enclosed = accept(p, TOKEN_LEFT_PAREN);
    stmt->expr = parse_reference(p);
    if (enclosed)
        expect(p, TOKEN_RIGHT_PAREN);
    return stmt;
}

// simple_statement: print | delete | expression
static Stmt *parse_simple_statement(Parser *p) {
    if (at(p, TOKEN_PRINT))
        return parse_print(p, STMT_PRINT);
    if (at(p, TOKEN_PRINTF))
        return parse_print(p, STMT_PRINTF);
    if (at(p, TOKEN_DELETE))
        return parse_delete(p);
    Stmt *stmt = new_stmt(p, STMT_EXPRESSION, p->token.position);
    stmt->expr = parse_expression(p);
    return stmt;
}

// jump: ('break' | 'continue' | 'next' | 'nextfile' | ('exit' | 'return') expression?) terminator
static Stmt *parse_jump(Parser *p, StmtKind kind, bool is_allowed, const char *place) {
    if (!is_allowed)
        parser_fail(p, p->token.position, "`%.*s` is allowed only in %s", TEXT_ARGUMENTS(p->token.spelling),
                    place);
    Stmt *jump = new_stmt(p, kind, advance(p));
    if ((kind == STMT_EXIT || kind == STMT_RETURN) && !ends_statement(p->token.kind))
        jump->expr = parse_expression(p);
    return parse_terminator(p, jump);
}

// condition: '(' expression ')' newline*
static Expr *parse_condition(Parser *p) {
    expect(p, TOKEN_LEFT_PAREN);
    Expr *condition = parse_expression(p);
    expect(p, TOKEN_RIGHT_PAREN);
    skip_newlines(p);
    return condition;
}

// if: 'if' condition statement ('else' newline* statement)?
// A chain of `else if` is a loop here, so that its length does not count as nesting.
static Stmt *parse_if(Parser *p) {
    Stmt *first = NULL;
    Stmt **link = &first;
    while (at(p, TOKEN_IF)) {
        Stmt *stmt = *link = new_stmt(p, STMT_IF, advance(p));
        stmt->expr = parse_condition(p);
        stmt->body = parse_statement(p);
        if (!accept(p, TOKEN_ELSE))
            return first;
        skip_newlines(p);
        link = &stmt->alternative;
    }
    *link = parse_statement(p);
    return first;
}

static Stmt *parse_loop_body(Parser *p) {
    bool in_loop = p->in_loop;
    p->in_loop = true;
    skip_newlines(p);
    Stmt *body = parse_statement(p);
    p->in_loop = in_loop;
    return body;
}

// while: 'while' condition statement
static Stmt *parse_while(Parser *p) {
    Stmt *loop = new_stmt(p, STMT_WHILE, advance(p));
    loop->expr = parse_condition(p);
    loop->body = parse_loop_body(p);
    return loop;
}

// do: 'do' newline* statement 'while' condition terminator?
static Stmt *parse_do(Parser *p) {
    Stmt *loop = new_stmt(p, STMT_DO, advance(p));
    loop->body = parse_loop_body(p);
    expect(p, TOKEN_WHILE);
    loop->expr = parse_condition(p);
    return at(p, TOKEN_SEMICOLON) ? parse_terminator(p, loop) : loop;
}

static bool is_name_in_array(const Stmt *stmt) {
    if (stmt->kind != STMT_EXPRESSION || stmt->expr->kind != EXPR_IN || stmt->expr->parenthesized)
        return false;
    const Expr *key = stmt->expr->operands->next;
    return key->kind == EXPR_VARIABLE && !key->parenthesized && !key->next;
}

// for_in: 'for' '(' name 'in' reference ')' newline* statement, whose head has been read as an expression
static Stmt *parse_for_in(Parser *p, Position position, const Expr *membership) {
    Stmt *loop = new_stmt(p, STMT_FOR_IN, position);
    loop->other = membership->operands;
    loop->expr = loop->other->next;
    loop->other->next = NULL;
    expect(p, TOKEN_RIGHT_PAREN);
    loop->body = parse_loop_body(p);
    return loop;
}

// for: 'for' '(' simple_statement? ';' newline* expression? ';' newline* simple_statement? ')'
//      newline* statement
static Stmt *parse_for(Parser *p) {
    Position position = advance(p);
    expect(p, TOKEN_LEFT_PAREN);
    Stmt *start = at(p, TOKEN_SEMICOLON) ? NULL : parse_simple_statement(p);
    if (start && at(p, TOKEN_RIGHT_PAREN) && is_name_in_array(start))
        return parse_for_in(p, position, start->expr);

    Stmt *loop = new_stmt(p, STMT_WHILE, position);
    expect(p, TOKEN_SEMICOLON);
    skip_newlines(p);
    loop->expr = at(p, TOKEN_SEMICOLON) ? NULL : parse_expression(p);
    expect(p, TOKEN_SEMICOLON);
    skip_newlines(p);
    loop->alternative = at(p, TOKEN_RIGHT_PAREN) ? NULL : parse_simple_statement(p);
    expect(p, TOKEN_RIGHT_PAREN);
    loop->body = parse_loop_body(p);
    if (!start)
        return loop;
    Stmt *block = new_stmt(p, STMT_BLOCK, position);
    block->body = start;
    start->next = loop;
    return block;
}

static bool at_case(const Parser *p) {
    return at_word(p, "case") || at_word(p, "default");
}

// statements: newline* statement*, as far as '}' or, in a switch, the next case
static Stmt *parse_statements(Parser *p, Position position, bool are_case) {
    Stmt *block = new_stmt(p, STMT_BLOCK, position);
    Stmt **link = &block->body;
    while (!at(p, TOKEN_RIGHT_BRACE) && !(are_case && at_case(p))) {
        if (at(p, TOKEN_END_OF_TEXT)) {
            if (!continue_in_next_file(p))
                parser_fail(p, position, "expected `}` to close this block, found the end of the program");
        } else if (!accept(p, TOKEN_NEWLINE) && !accept(p, TOKEN_SEMICOLON)) {
            *link = parse_statement(p);
            link = &(*link)->next;
        }
    }
    return block;
}

// block: '{' statements '}' newline*
Stmt *parse_block(Parser *p) {
    Stmt *block = parse_statements(p, expect(p, TOKEN_LEFT_BRACE), false);
    advance(p);
    skip_newlines(p);
    return block;
}

// label: ('-' | '+')? number | string | '@'? regex
static Expr *parse_label(Parser *p) {
    Position position = p->token.position;
    Expr *label = parse_unary(p);
    if (label->kind == EXPR_PLUS && label->operands->kind == EXPR_NUMBER)
        label = label->operands;
    const Expr *magnitude = label->kind == EXPR_PLUS || label->kind == EXPR_NEGATE ? label->operands : label;
    if (magnitude->kind != EXPR_NUMBER && magnitude->kind != EXPR_BIGNUM && label->kind != EXPR_STRING &&
        label->kind != EXPR_REGEX && label->kind != EXPR_TYPED_REGEX)
        parser_fail(p, position, "expected a number, a string or a regex after `case`");
    return label;
}

// Refuses a label that the switch already has. Labels are spelled out and kept in a NameTable, used as a set.
static void note_label(Parser *p, const Stmt *stmt) {
    const Expr *label = stmt->expr;
    Buffer *key = buffer_clear(&p->lexer.scratch);
    if (!label) {
        buffer_append_byte(key, ':');
    } else if (label->kind == EXPR_NUMBER) {
        buffer_printf(key, "=%.17g", label->number);
    } else if (label->kind == EXPR_STRING) {
        buffer_append_byte(key, '=');
        buffer_append(key, label->text);
    } else {
        return;
    }
    size_t count = p->labels.count;
    names_intern(&p->labels, &p->program->arena, buffer_text(key));
    if (p->labels.count == count)
        parser_fail(p, stmt->position, "this switch already has %s", label ? "such a case" : "a default");
}

// case: ('case' label | 'default') ':' statements
static Stmt *parse_case(Parser *p, Position brace) {
    if (!at_case(p))
        fail_expected(p, "`case`, `default` or `}`");
    bool has_label = at_word(p, "case");
    Stmt *stmt = new_stmt(p, STMT_CASE, advance(p));
    if (has_label)
        stmt->expr = parse_label(p);
    expect(p, TOKEN_COLON);
    stmt->body = parse_statements(p, brace, true);
    return stmt;
}

// Whether the word `switch` begins a switch, and not a use of the program's own function or variable.
static bool at_switch(Parser *p) {
    if (!at_word(p, "switch") || peek(p) != TOKEN_LEFT_PAREN)
        return false;
    Token start = p->token;
    advance(p);
    parse_arguments(p);
    bool is_switch = at(p, TOKEN_LEFT_BRACE);
    skip_newlines(p);
    if (accept(p, TOKEN_LEFT_BRACE)) {
        skip_newlines(p);
        is_switch |= at_case(p) || (at(p, TOKEN_RIGHT_BRACE) && !start.name->function);
    }
    p->token = start;
    return is_switch;
}

// switch: 'switch' condition '{' newline* case* '}' newline*
static Stmt *parse_switch(Parser *p) {
    require_gawk(p, "`switch`");
    Stmt *stmt = new_stmt(p, STMT_SWITCH, advance(p));
    stmt->expr = parse_condition(p);
    Position brace = expect(p, TOKEN_LEFT_BRACE);
    skip_newlines(p);
    bool in_switch = p->in_switch;
    p->in_switch = true;
    for (Stmt **link = &stmt->body; !accept(p, TOKEN_RIGHT_BRACE); link = &(*link)->next)
        *link = parse_case(p, brace);
    p->in_switch = in_switch;

    for (const Stmt *each = stmt->body; each; each = each->next)
        note_label(p, each);
    names_free(&p->labels);
    skip_newlines(p);
    return stmt;
}

static Stmt *parse_any_statement(Parser *p) {
    bool in_function = p->section == SECTION_FUNCTION;
    bool has_record = in_function || p->section == SECTION_MAIN;
    if (at(p, TOKEN_LEFT_BRACE))
        return parse_block(p);
    if (at(p, TOKEN_IF))
        return parse_if(p);
    if (at(p, TOKEN_WHILE))
        return parse_while(p);
    if (at(p, TOKEN_DO))
        return parse_do(p);
    if (at(p, TOKEN_FOR))
        return parse_for(p);
    if (at_switch(p))
        return parse_switch(p);
    if (at(p, TOKEN_BREAK))
        return parse_jump(p, STMT_BREAK, p->in_loop || p->in_switch, "a loop or a switch");
    if (at(p, TOKEN_CONTINUE))
        return parse_jump(p, STMT_CONTINUE, p->in_loop, "a loop");
    if (at(p, TOKEN_NEXT))
        return parse_jump(p, STMT_NEXT, has_record, "a main rule or a function");
    if (at_word(p, "nextfile") && ends_statement(peek(p)))
        return parse_jump(p, STMT_NEXTFILE, has_record || p->section == SECTION_BEGINFILE,
                          "a main rule, BEGINFILE or a function");
    if (at(p, TOKEN_EXIT))
        return parse_jump(p, STMT_EXIT, true, "");
    if (at(p, TOKEN_RETURN))
        return parse_jump(p, STMT_RETURN, in_function, "a function");
    if (at(p, TOKEN_SEMICOLON))
        return parse_terminator(p, new_stmt(p, STMT_BLOCK, p->token.position));
    return parse_terminator(p, parse_simple_statement(p));
}

// statement: block | if | while | do | for | for_in | switch | jump | simple_statement terminator | ';'
static Stmt *parse_statement(Parser *p) {
    nest(p);
    Stmt *stmt = parse_any_statement(p);
    unnest(p);
    return stmt;
}
