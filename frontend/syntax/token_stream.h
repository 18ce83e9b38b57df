// The tokens of a parsed program, read a second time for the pretty-printer, with what the parser skips: the
// space and comments between them.
//
// Some tokens have two meanings, such as `/` and `-`, and only the parser can tell which is meant. The stream
// takes those from the positions in the syntax tree.
#pragma once

#include "frontend/syntax/lexer.h"

typedef enum TokenUse {
    TOKEN_USE_PLAIN,
    TOKEN_USE_REGEX,   // a `/` or `/=` that starts a regex
    TOKEN_USE_BINARY,  // an arithmetic operator with two operands
    TOKEN_USE_POSTFIX, // `++` or `--` after its operand
    TOKEN_USE_SWITCH,  // the word `switch`, where it is no name
    TOKEN_USE_CASE,    // likewise `case` and `default`
} TokenUse;

typedef struct TokenStream {
    Lexer lexer;
    Token token; // the next to be consumed; the end of any file but the last is a NEWLINE
    TokenUse use;
    Text gap;    // what lies between that token and the one before
    size_t file; // the one that it is in, of Program.own_files
    bool is_between_files;
    uint8_t *uses; // a TokenUse for each Position
} TokenStream;

// Stands at the first token of the program's own files.
void token_stream_start(TokenStream *stream, Program *program);
void token_stream_advance(TokenStream *stream);
void token_stream_free(TokenStream *stream);
