#include "frontend/syntax/token_stream.h"

#include <stdlib.h>

// The depth of an expression is not bounded until it is resolved, so this walk keeps its own stack.
static void mark_exprs(uint8_t *uses, const Expr *first) {
    VECTOR(const Expr *) lists = {0};
    VECTOR_PUSH(lists, first);
    while (lists.count) {
        for (const Expr *expr = lists.items[--lists.count]; expr; expr = expr->next) {
            if (expr->kind == EXPR_REGEX || expr->kind == EXPR_TYPED_REGEX)
                uses[expr->position] = TOKEN_USE_REGEX;
            else if (expr->kind == EXPR_ARITHMETIC)
                uses[expr->position] = TOKEN_USE_BINARY;
            else if (expr->kind == EXPR_POSTFIX)
                uses[expr->position] = TOKEN_USE_POSTFIX;
            VECTOR_PUSH(lists, expr->operands);
        }
    }
    free(lists.items);
}

static void mark_statements(uint8_t *uses, const Stmt *first) {
    for (const Stmt *head = first; head; head = head->next) {
        for (const Stmt *stmt = head; stmt; stmt = stmt->alternative) {
            if (stmt->kind == STMT_SWITCH || stmt->kind == STMT_CASE)
                uses[stmt->position] = stmt->kind == STMT_SWITCH ? TOKEN_USE_SWITCH : TOKEN_USE_CASE;
            mark_exprs(uses, stmt->expr);
            mark_exprs(uses, stmt->other);
            mark_statements(uses, stmt->body);
        }
    }
}

void token_stream_start(TokenStream *stream, Program *program) {
    const SourceFile *last = &program->sources.files.items[program->sources.files.count - 1];
    *stream = (TokenStream){.uses = memory_allocate_zeroed(last->start + last->text.length + 1, 1)};
    for (size_t i = 0; i < program->functions.count; i++)
        mark_statements(stream->uses, program->functions.items[i]->body);
    lexer_start(&stream->lexer, program);
    stream->token = lexer_open(&stream->lexer, program->own_files.items[0]);
    token_stream_advance(stream);
}

void token_stream_advance(TokenStream *stream) {
    const Program *program = stream->lexer.program;
    Token *token = &stream->token;
    if (stream->is_between_files)
        *token = lexer_open(&stream->lexer, program->own_files.items[++stream->file]);
    const char *end = token->spelling.bytes + token->spelling.length;
    lexer_advance(&stream->lexer, token);
    stream->gap = (Text){end, (size_t)(token->spelling.bytes - end)};
    stream->use = stream->uses[token->position];
    if (stream->use == TOKEN_USE_REGEX)
        lexer_rescan_regex(&stream->lexer, token);
    stream->is_between_files =
        token->kind == TOKEN_END_OF_TEXT && stream->file + 1 < program->own_files.count;
    if (stream->is_between_files)
        token->kind = TOKEN_NEWLINE;
}

void token_stream_free(TokenStream *stream) {
    lexer_free(&stream->lexer);
    free(stream->uses);
}
