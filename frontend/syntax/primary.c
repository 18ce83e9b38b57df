// The operands of an expression: constants, variables, fields, calls, getline and bracketed lists.
#include "frontend/syntax/grammar.h"
#include "runtime/value/number.h"

// expression_list: expression (',' newline* expression)*
ExprList parse_expression_list(Parser *p) {
    ExprList list = list_of(parse_expression(p));
    while (accept(p, TOKEN_COMMA)) {
        skip_newlines(p);
        list_append(&list, parse_expression(p));
    }
    return list;
}

// Parses an opening bracket, an expression_list, and `close`.
ExprList parse_enclosed_list(Parser *p, TokenKind close) {
    bool in_print = p->in_print;
    p->in_print = false;
    advance(p);
    ExprList list = parse_expression_list(p);
    expect(p, close);
    p->in_print = in_print;
    return list;
}

// arguments: '(' expression_list? ')'
ExprList parse_arguments(Parser *p) {
    if (!at(p, TOKEN_LEFT_PAREN))
        fail_expected(p, "`(` and the arguments of a built-in function");
    if (peek(p) != TOKEN_RIGHT_PAREN)
        return parse_enclosed_list(p, TOKEN_RIGHT_PAREN);
    advance(p);
    advance(p);
    return (ExprList){0};
}

// group: '(' expression ')' | '(' expression_list ')' 'in' reference
static Expr *parse_group(Parser *p) {
    ExprList list = parse_enclosed_list(p, TOKEN_RIGHT_PAREN);
    if (list.count > 1)
        return parse_membership(p, list);
    list.first->parenthesized = true;
    return list.first;
}

static Expr *new_variable(Parser *p, Name *name, Position position) {
    if (name_is_reserved(name))
        parser_fail(p, position, "expected a variable, found the built-in function `%s`", name->text.bytes);
    name->seen_as_variable |= !name->parameter;
    Expr *variable = new_leaf(p, EXPR_VARIABLE, position);
    variable->name = name;
    return variable;
}

// subscripts: ('[' expression_list ']')*
static Expr *parse_subscripts(Parser *p, Expr *array) {
    while (at(p, TOKEN_LEFT_BRACKET)) {
        if (array->kind == EXPR_ELEMENT)
            require_gawk(p, "an array of arrays");
        ExprList subscripts = parse_enclosed_list(p, TOKEN_RIGHT_BRACKET);
        array = new_expr(p, EXPR_ELEMENT, array->position, list_prepend(array, subscripts));
    }
    return array;
}

// reference: name subscripts
Expr *parse_reference(Parser *p) {
    Position position = p->token.position;
    return parse_subscripts(p, new_variable(p, parse_name(p), position));
}

// A built-in function may have space before its `(`. If it is an extension, that must not capture the
// concatenation `or (x)` in a program that has a variable called `or`. Our own extensions have names as
// common as `max`, which a variable may take later or on the command line, so they are called as a program's
// functions are.
static bool at_spaced_call(const Parser *p, const Name *name) {
    return at(p, TOKEN_LEFT_PAREN) && name->builtin && name->builtin->dialect != DIALECT_JITAWK &&
           program_has_dialect(p->program, name->builtin->dialect) && !name->parameter &&
           !name->seen_as_variable;
}

// named: name arguments | 'length' | reference
static Expr *parse_named(Parser *p) {
    Position position = p->token.position;
    bool touches_paren = adjacent_byte(p) == '(';
    Name *name = parse_name(p);
    if (!touches_paren && !name_is_reserved(name) && !at_spaced_call(p, name))
        return parse_subscripts(p, new_variable(p, name, position));

    bool is_bare_length = !at(p, TOKEN_LEFT_PAREN) && name->builtin->form == FORM_LENGTH;
    Expr *call = new_expr(p, EXPR_CALL, position, is_bare_length ? (ExprList){0} : parse_arguments(p));
    call->name = name;
    return call;
}

// `$"Price"` is valid awk for $0, but under --csv or --header the column @"Price" was surely meant.
static void warn_of_named_field(Parser *p, Position position, Text name) {
    const Settings *settings = &p->program->settings;
    double number = 0;
    if ((input_has_rows(settings) || settings->header) && name.length && !number_recognize(name, &number))
        sources_say(&p->program->sources, position, SEVERITY_WARNING,
                    "`$` takes a number, so this is $%g; the column with that name is @\"%.*s\"%s", number,
                    TEXT_ARGUMENTS(name), settings->header || settings->jsonl ? "" : ", with --header");
}

// field: '$' (named | unary)
// `$i++` steps the field, not i; `$$i++` steps the inner field.
static Expr *parse_field(Parser *p) {
    Position position = advance(p);
    nest(p);
    Expr *index = at(p, TOKEN_NAME) ? parse_named(p) : parse_unary(p);
    unnest(p);
    if (index->kind == EXPR_STRING)
        warn_of_named_field(p, position, index->text);
    return new_expr(p, EXPR_FIELD, position, list_of(index));
}

// The next token is a string, or a regex that has just been scanned.
static Expr *parse_text(Parser *p, ExprKind kind) {
    Expr *constant = new_leaf(p, kind, p->token.position);
    constant->text = p->token.text;
    advance(p);
    return constant;
}

static bool is_small_integer(const Token *number) {
    Text spelling = number->spelling;
    bool is_hexadecimal = text_starts_with(spelling, "0x") || text_starts_with(spelling, "0X");
    for (size_t i = 0; i < spelling.length; i++)
        if (strchr(is_hexadecimal ? ".pP" : ".eE", spelling.bytes[i]))
            return false;
    return number->number < (double)EXACT_INTEGER_LIMIT;
}

static Expr *parse_number(Parser *p) {
    if (p->program->settings.bignum && !is_small_integer(&p->token)) {
        p->token.text = arena_copy_text(&p->program->arena, p->token.spelling);
        return parse_text(p, EXPR_BIGNUM);
    }
    Expr *constant = new_leaf(p, EXPR_NUMBER, p->token.position);
    constant->number = p->token.number;
    advance(p);
    return constant;
}

// regex: '/' pattern '/'
static Expr *parse_regex(Parser *p, ExprKind kind) {
    lexer_rescan_regex(&p->lexer, &p->token);
    if (!at(p, TOKEN_REGEX))
        fail_expected(p, "a regex");
    return parse_text(p, kind);
}

// column: '@' (string | '(' expression ')')
static Expr *parse_column(Parser *p, Position position) {
    if (!program_has_dialect(p->program, DIALECT_HEADER) && !p->program->settings.jsonl)
        parser_fail(p, position, "columns have names only with --header or --jsonl");
    Expr *column = new_expr(p, EXPR_COLUMN, position, list_of(parse_primary(p)));
    return new_expr(p, EXPR_FIELD, position, list_of(column));
}

// indirect_call: '@' name arguments
static Expr *parse_indirect_call(Parser *p, Position position) {
    if (!at(p, TOKEN_NAME) || adjacent_byte(p) != '(')
        fail_expected(p, "a call, a regex or a column's name after `@`");
    require_gawk(p, "an indirect call");
    Position name_position = p->token.position;
    Expr *callee = new_variable(p, parse_name(p), name_position);
    return new_expr(p, EXPR_INDIRECT_CALL, position, list_prepend(callee, parse_arguments(p)));
}

static bool starts_column_name(TokenKind kind) {
    return kind == TOKEN_STRING || kind == TOKEN_LEFT_PAREN;
}

// at: column | indirect_call | '@' regex
static Expr *parse_at(Parser *p) {
    Position position = advance(p);
    if (starts_column_name(p->token.kind))
        return parse_column(p, position);
    if (!at_slash(p))
        return parse_indirect_call(p, position);
    require_gawk(p, "a typed regex");
    return parse_regex(p, EXPR_TYPED_REGEX);
}

static bool at_target(Parser *p) {
    if (at(p, TOKEN_NAME))
        return adjacent_byte(p) != '(' && !name_is_reserved(p->token.name);
    return at(p, TOKEN_DOLLAR) || (at(p, TOKEN_AT) && starts_column_name(peek(p)));
}

// getline: 'getline' target? ('<' additive)?, with no `<` if it reads from a command
Expr *parse_getline(Parser *p, Redirection redirection, Expr *command) {
    Position position = expect(p, TOKEN_GETLINE);
    ExprList operands = {0};
    if (at_target(p))
        operands = list_of(at(p, TOKEN_NAME) ? parse_reference(p) : parse_primary(p));
    if (command) {
        operands = list_prepend(command, operands);
    } else if (accept(p, TOKEN_LESS)) {
        redirection = REDIRECT_READ;
        operands = list_prepend(parse_additive(p), operands);
    } else if (p->section == SECTION_BEGINFILE || p->section == SECTION_ENDFILE) {
        parser_fail(p, position, "`getline` must name a file or command in %s",
                    p->program->functions.items[p->section]->name.bytes);
    }
    Expr *expr = new_expr(p, EXPR_GETLINE, position, operands);
    expr->redirection = redirection;
    return expr;
}

// Refuses gawk's `_"text"`. A field does not come here: `$_"text"` is $0 joined to text, as it is in gawk.
static void refuse_translation(Parser *p) {
    if (adjacent_byte(p) == '"' && at_word(p, "_") && program_has_dialect(p->program, DIALECT_GAWK))
        parser_fail(
            p, p->token.position,
            "message translation, `_\"text\"`, is out of scope for jitawk; to concatenate, add a space");
}

// primary: named | number | string | regex | field | group | at | getline
Expr *parse_primary(Parser *p) {
    if (at(p, TOKEN_NAME)) {
        refuse_translation(p);
        return parse_named(p);
    }
    if (at(p, TOKEN_NUMBER))
        return parse_number(p);
    if (at(p, TOKEN_STRING))
        return parse_text(p, EXPR_STRING);
    if (at_slash(p))
        return parse_regex(p, EXPR_REGEX);
    if (at(p, TOKEN_DOLLAR))
        return parse_field(p);
    if (at(p, TOKEN_LEFT_PAREN))
        return parse_group(p);
    if (at(p, TOKEN_AT))
        return parse_at(p);
    if (at(p, TOKEN_GETLINE))
        return parse_getline(p, REDIRECT_NONE, NULL);
    p->program->syntax_error.lacks_operand = !at(p, TOKEN_INVALID) && !at(p, TOKEN_ELSE);
    fail_expected(p, "an expression");
}
