// The checks that look at one expression or statement: comparisons, formats, calls and unreachable code.
#include "frontend/lint/checks.h"

#include "frontend/names/resolve.h"
#include "runtime/format/spec.h"
#include "runtime/value/number.h"

#include <ctype.h>

typedef struct Check {
    Lint *lint;
    const Function *function;
} Check;

// Comparisons

static bool is_form(const Expr *expr, Form form) {
    return expr->kind == EXPR_BUILTIN && expr->builtin->form == form;
}

// One digit and one character are in the same order as strings and as numbers.
static bool orders_digits(const Expr *string, Type number) {
    const Expr *count = is_form(string, FORM_SUBSTR) ? expr_operand(string, 2) : NULL;
    return count && count->kind == EXPR_NUMBER && count->number == 1 && type_is_integer(number) &&
           number.low >= 0 && number.high <= 9;
}

// Such as "100". Quotes are expected around a single digit, which is a character, and a code such as "007".
static bool is_quoted_number(const Expr *expr) {
    double number = 0;
    return expr->kind == EXPR_STRING && expr->text.length > 1 && number_recognize(expr->text, &number) &&
           !(expr->text.bytes[0] == '0' && ascii_is_digit(expr->text.bytes[1]));
}

static bool hides_number(const Instance *instance, const Expr *string, const Expr *other) {
    Type string_type = type_without(instance->facts[string->index].type, KIND_UNSET);
    Type other_type = instance->facts[other->index].type;
    if (is_quoted_number(string))
        return other_type.kinds & (KINDS_NUMBER | KIND_INPUT);
    return string_type.kinds == KIND_STRING && type_within(other_type, KINDS_NUMERIC) &&
           (other_type.kinds & KINDS_NUMBER) && !orders_digits(string, other_type);
}

// Equality is left alone: a whole number nearly always equals the string that spells it.
static void check_comparison(const Check *c, const Expr *comparison) {
    if (comparison->relation == RELATION_EQUAL || comparison->relation == RELATION_UNEQUAL)
        return;
    const Expr *left = comparison->operands;
    const Types *types = &c->lint->types;
    for (const Instance *instance = types->instances[c->function->index]; instance;
         instance = instance->next) {
        bool by_left = hides_number(instance, left, left->next);
        if (instance->round == types->round && (by_left || hides_number(instance, left->next, left))) {
            lint_warn(c->lint, comparison->position,
                      "the %s side is a string, so this compares as strings, where \"10\" < \"9\"; %s",
                      by_left ? "left" : "right",
                      is_quoted_number(by_left ? left : left->next) ? "drop the quotes to compare as numbers"
                                                                    : "add 0 to it to compare as numbers");
            return;
        }
    }
}

// Formats

bool expr_is_words(const Expr *expr) {
    if (expr->kind == EXPR_CONCATENATE)
        return expr_is_words(expr->operands);
    return expr->kind == EXPR_STRING && expr->text.length &&
           !strchr("0123456789+-. \t\n", expr->text.bytes[0]);
}

static bool holds_words(const Check *c, const Expr *expr) {
    if (expr->kind != EXPR_VARIABLE)
        return expr_is_words(expr);
    const Uses *uses = lint_uses(c->lint, c->function, expr->variable);
    return uses && uses->is_set && !uses->may_be_numeric && !uses->is_passed;
}

// The arguments that follow a format, and how far its conversions have taken them.
typedef struct Arguments {
    const Expr *format;
    uint32_t in_turn; // how many were taken without a position
    uint32_t highest; // the position of the last that was taken in either way
} Arguments;

// NULL if there is none to take.
static const Expr *take_argument(Arguments *arguments, int32_t source) {
    if (source == FORMAT_NO_ARGUMENT)
        return NULL;
    uint32_t position = source == FORMAT_NEXT_ARGUMENT ? ++arguments->in_turn : (uint32_t)source;
    if (position > arguments->highest)
        arguments->highest = position;
    const Expr *argument = arguments->format;
    while (argument && position--)
        argument = argument->next;
    return argument;
}

// False if what the format wants of its arguments is now in doubt.
static bool check_piece(const Check *c, Arguments *arguments, const FormatPiece *piece, Text spelling) {
    Position position = arguments->format->position;
    if (piece->kind == FORMAT_MISTAKE) {
        lint_warn(c->lint, position, "invalid format: %.*s", TEXT_ARGUMENTS(piece->text));
        return false;
    }
    if (piece->kind == FORMAT_LITERAL) {
        if (spelling.bytes[0] != '%' || text_is(spelling, "%%"))
            return true;
        if (!isprint((unsigned char)spelling.bytes[spelling.length - 1]))
            spelling.length--;
        lint_warn(c->lint, position, "`%.*s` is not a conversion; a percent sign is written `%%%%`",
                  TEXT_ARGUMENTS(spelling));
        return false;
    }
    take_argument(arguments, piece->width_from);
    take_argument(arguments, piece->precision_from);
    const Expr *value = take_argument(arguments, piece->value_from);
    if (value && format_wants(piece->spec) == FORMAT_WANTS_NUMBER && holds_words(c, value))
        lint_warn(c->lint, value->position, "`%.*s` expects a number, and will print this text as 0",
                  TEXT_ARGUMENTS(spelling));
    return true;
}

// `format` is the first in a list of arguments.
static void check_format(const Check *c, const Expr *format) {
    if (format->kind == EXPR_FIELD && !format->next)
        lint_warn(c->lint, format->position,
                  "a `%%` in this field would be taken for a conversion; use the format \"%%s\"");
    if (format->kind != EXPR_STRING)
        return;
    Arguments arguments = {format};
    FormatPiece piece;
    for (Text before = format->text, rest = before; format_next(&rest, &piece); before = rest)
        if (!check_piece(c, &arguments, &piece, text_slice(before, 0, before.length - rest.length)))
            return;

    uint32_t given = 0;
    Position position = format->position;
    for (const Expr *argument = format->next; argument; argument = argument->next)
        if (++given == arguments.highest + 1)
            position = argument->position;
    if (given != arguments.highest)
        lint_warn(c->lint, position, "the format takes %u argument%s, but is given %u", arguments.highest,
                  arguments.highest == 1 ? "" : "s", given);
}

// Calls

// Only the first call of each function is reported.
static void check_portability(const Check *c, const Expr *call) {
    const char *message =
        arena_printf(&c->lint->program->arena, "`%s` is built into jitawk only; define it for other awks",
                     call->builtin->name);
    for (size_t i = 0; i < c->lint->findings.count; i++)
        if (strcmp(c->lint->findings.items[i].message, message) == 0)
            return;
    lint_warn(c->lint, call->position, "%s", message);
}

// The walk

static void check_exprs(const Check *c, const Expr *list) {
    for (const Expr *expr = list; expr; expr = expr->next) {
        if (expr->kind == EXPR_COMPARE)
            check_comparison(c, expr);
        else if (is_form(expr, FORM_SPRINTF))
            check_format(c, expr->operands);
        else if (expr->kind == EXPR_CALL && !expr->function->body && !expr->function->misuse)
            lint_warn(c->lint, expr->position, "%s",
                      resolve_describe_undefined(c->lint->program, &c->lint->program->arena, expr->function));
        else if (expr->kind == EXPR_BUILTIN && expr->builtin->dialect == DIALECT_JITAWK)
            check_portability(c, expr);
        check_exprs(c, expr->operands);
    }
}

// People write `break` after `return` in a case, and `return` after `exit`, to be on the safe side.
static bool is_precaution(const Stmt *stmt, const Stmt *previous) {
    bool jumps = stmt->kind == STMT_BREAK || stmt->kind == STMT_CONTINUE || stmt->kind == STMT_NEXT ||
                 stmt->kind == STMT_NEXTFILE || stmt->kind == STMT_EXIT || stmt->kind == STMT_RETURN;
    return jumps && !(previous && previous->kind == stmt->kind);
}

static void check_stmts(const Check *c, const Stmt *list) {
    for (const Stmt *stmt = list, *previous = NULL; stmt; previous = stmt, stmt = stmt->next) {
        if (stmt->unreachable && !is_precaution(stmt, previous)) {
            lint_warn(c->lint, stmt->position, "this %s can never run",
                      stmt->kind == STMT_RULE ? "rule" : "statement");
            return;
        }
        if (stmt->kind == STMT_PRINTF)
            check_format(c, stmt->expr);
        check_exprs(c, stmt->expr);
        check_exprs(c, stmt->other);
        check_stmts(c, stmt->body);
        check_stmts(c, stmt->alternative);
    }
}

void lint_check_function(Lint *lint, const Function *function) {
    check_stmts(&(Check){lint, function}, function->body);
}
