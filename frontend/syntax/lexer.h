// Turns program text into tokens, on demand. What a token refers to lives in the program's arena.
//
// The lexer keeps no cursor: it scans from the end of the token it is given. To look ahead, advance a copy
// of a token; to go back, restore one.
#pragma once

#include "frontend/ast.h"
#include "runtime/base/buffer.h"

#include <limits.h>

typedef enum TokenKind {
#define TOKEN(name, description) TOKEN_##name,
#define KEYWORD TOKEN
#define SYMBOL TOKEN
#include "frontend/syntax/tokens.def"
} TokenKind;

enum { TOKEN_COUNT = TOKEN_PIPE + 1 };

typedef struct Token {
    TokenKind kind;
    Position position;
    Text spelling; // in the source
    union {
        Name *name;          // NAME
        double number;       // NUMBER
        Text text;           // STRING, with its escapes processed; REGEX, as written
        const char *problem; // INVALID
    };
} Token;

typedef struct Lexer {
    Program *program;
    SourceFile file;
    Buffer scratch;
    uint8_t first_symbol[UCHAR_MAX + 1]; // the first TokenKind that starts with each byte, or 0
} Lexer;

// Enters the keywords in the program's table of names.
void lexer_start(Lexer *lexer, Program *program);
void lexer_free(Lexer *lexer);

// Turns to a file whose text ends with a NUL, and returns an empty token that stands before its first.
Token lexer_open(Lexer *lexer, SourceFile file);

// Replaces a token with the one after it.
void lexer_advance(Lexer *lexer, Token *token);

// Scans a `/` or `/=` again as the start of a regex. Only the parser knows which it is.
void lexer_rescan_regex(Lexer *lexer, Token *token);

// For messages: "a string", "`while`".
const char *token_describe(TokenKind kind);
