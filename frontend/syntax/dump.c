#include "frontend/syntax/dump.h"

#include "runtime/base/escape.h"

#include "runtime/value/number.h"

#include <float.h>

// Deeper statements are indented no further, so the output grows in step with the program.
enum { INDENT_WIDTH = 2, MAX_INDENT_DEPTH = 40 };

static const char *const operator_spellings[] = {
    [OPERATOR_NONE] = "",    [OPERATOR_ADD] = "+",    [OPERATOR_SUBTRACT] = "-", [OPERATOR_MULTIPLY] = "*",
    [OPERATOR_DIVIDE] = "/", [OPERATOR_MODULO] = "%", [OPERATOR_POWER] = "^",
};

static const char *const relation_spellings[] = {
    [RELATION_LESS] = "<",      [RELATION_AT_MOST] = "<=", [RELATION_GREATER] = ">",
    [RELATION_AT_LEAST] = ">=", [RELATION_EQUAL] = "==",   [RELATION_UNEQUAL] = "!=",
};

static const char *const redirection_spellings[] = {
    [REDIRECT_NONE] = "",         [REDIRECT_WRITE] = " >", [REDIRECT_APPEND] = " >>",
    [REDIRECT_TO_PIPE] = " |",    [REDIRECT_READ] = " <",  [REDIRECT_FROM_PIPE] = " |",
    [REDIRECT_COPROCESS] = " |&",
};

static const char *const shape_suffixes[] = {
    [SHAPE_UNUSED] = ":unused",
    [SHAPE_SCALAR] = "",
    [SHAPE_ARRAY] = ":array",
    [SHAPE_EITHER] = ":either",
};

// With the fewest digits that read back as the same number.
static void dump_number(FILE *out, double number) {
    char text[sizeof "-1.2345678901234567e-308" + TEXT_PADDING] = {0};
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (number_parse(text_of(text)) == number)
            break;
    }
    fputs(text, out);
}

// Prints a leaf, or the opening of a list, and returns whether it was a list.
static bool dump_head(FILE *out, const Expr *expr) {
    switch ((ExprKind)expr->kind) {
    case EXPR_BIGNUM: fputs(expr->text.bytes, out); return false;
    case EXPR_NUMBER: dump_number(out, expr->number); return false;
    case EXPR_STRING: escape_print(expr->text, out); return false;
    case EXPR_REGEX: fprintf(out, "/%s/", expr->text.bytes); return false;
    case EXPR_TYPED_REGEX: fprintf(out, "@/%s/", expr->text.bytes); return false;
    case EXPR_VARIABLE: fputs(expr->variable->name.bytes, out); return false;
    case EXPR_FIELD: fputs("($", out); break;
    case EXPR_MEMBER: fputs("(member", out); break;
    case EXPR_COLUMN: fputs("(column", out); break;
    case EXPR_ELEMENT: fputs("([]", out); break;
    case EXPR_IN: fputs("(in", out); break;
    case EXPR_ASSIGN: fprintf(out, "(%s=", operator_spellings[expr->arithmetic]); break;
    case EXPR_POSTFIX: fputs(expr->arithmetic == OPERATOR_ADD ? "(post++" : "(post--", out); break;
    case EXPR_ARITHMETIC: fprintf(out, "(%s", operator_spellings[expr->arithmetic]); break;
    case EXPR_NEGATE: fputs("(-", out); break;
    case EXPR_PLUS: fputs("(+", out); break;
    case EXPR_NOT: fputs("(!", out); break;
    case EXPR_COMPARE: fprintf(out, "(%s", relation_spellings[expr->relation]); break;
    case EXPR_MATCH: fputs("(~", out); break;
    case EXPR_AND: fputs("(&&", out); break;
    case EXPR_OR: fputs("(||", out); break;
    case EXPR_CONDITIONAL: fputs("(?:", out); break;
    case EXPR_CONCATENATE: fputs("(concat", out); break;
    case EXPR_GETLINE: fprintf(out, "(getline%s", redirection_spellings[expr->redirection]); break;
    case EXPR_CALL: fprintf(out, "(call %s", expr->function->name.bytes); break;
    case EXPR_BUILTIN: fprintf(out, "(%s", expr->builtin->name); break;
    case EXPR_INDIRECT_CALL: fputs("(@call", out); break;
    }
    return true;
}

static void dump_exprs(FILE *out, const Expr *first) {
    for (const Expr *expr = first; expr; expr = expr->next) {
        fputc(' ', out);
        if (dump_head(out, expr)) {
            dump_exprs(out, expr->operands);
            fputc(')', out);
        }
    }
}

static const char *statement_name(const Stmt *stmt) {
    switch ((StmtKind)stmt->kind) {
    case STMT_EXPRESSION: break;
    case STMT_PRINT: return "print";
    case STMT_PRINTF: return "printf";
    case STMT_BLOCK: return "block";
    case STMT_IF: return "if";
    case STMT_WHILE: return "while";
    case STMT_DO: return "do-while";
    case STMT_FOR_IN: return "for-in";
    case STMT_SWITCH: return "switch";
    case STMT_CASE: return stmt->expr ? "case" : "default";
    case STMT_RULE: return "rule";
    case STMT_DELETE: return "delete";
    case STMT_BREAK: return "break";
    case STMT_CONTINUE: return "continue";
    case STMT_NEXT: return "next";
    case STMT_NEXTFILE: return "nextfile";
    case STMT_EXIT: return "exit";
    case STMT_RETURN: return "return";
    }
    return "eval";
}

static void open_line(FILE *out, int depth, const char *name) {
    fprintf(out, "\n%*s(%s", INDENT_WIDTH * (depth < MAX_INDENT_DEPTH ? depth : MAX_INDENT_DEPTH), "", name);
}

// A block that is the whole body of something needs no line of its own.
static const Stmt *contents_of(const Stmt *body) {
    return body && body->kind == STMT_BLOCK && !body->next ? body->body : body;
}

static void dump_statements(FILE *out, const Stmt *first, int depth) {
    for (const Stmt *stmt = contents_of(first); stmt; stmt = stmt->next) {
        open_line(out, depth, statement_name(stmt));
        dump_exprs(out, stmt->expr);
        fputs(redirection_spellings[stmt->redirection], out);
        dump_exprs(out, stmt->other);
        dump_statements(out, stmt->body, depth + 1);
        if (stmt->alternative) {
            open_line(out, depth + 1, stmt->kind == STMT_IF ? "else" : "step");
            dump_statements(out, stmt->alternative, depth + 2);
            fputc(')', out);
        }
        fputc(')', out);
    }
}

static void dump_declaration(FILE *out, const Variable *variable) {
    fprintf(out, " %s%s", variable->name.bytes, shape_suffixes[variable->shape]);
}

static void dump_function(FILE *out, const Function *function) {
    fprintf(out, "(%s%s", function->section == SECTION_FUNCTION ? "function " : "", function->name.bytes);
    for (uint32_t i = 0; i < function->parameter_count; i++)
        dump_declaration(out, &function->parameters[i]);
    dump_statements(out, function->body, 1);
    fputs(")\n", out);
}

void ast_dump(const Program *program, FILE *out) {
    if (program->settings.in_place)
        fputs("(in-place)\n", out);
    if (program->globals.count) {
        fputs("(globals", out);
        for (size_t i = 0; i < program->globals.count; i++)
            dump_declaration(out, program->globals.items[i]);
        fputs(")\n", out);
    }
    for (size_t i = 0; i < program->functions.count; i++)
        if (program->functions.items[i]->body)
            dump_function(out, program->functions.items[i]);
}
