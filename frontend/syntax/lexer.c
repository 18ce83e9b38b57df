#include "frontend/syntax/lexer.h"

#include "runtime/base/ascii.h"
#include "runtime/base/escape.h"
#include "runtime/base/locale.h"
#include "runtime/base/utf8.h"
#include "runtime/value/number.h"

// The text ends with a NUL, which belongs to no token, so most loops here need no test for the end.

static const struct {
    char spelling[sizeof "continue"];
    char description[sizeof "the end of the program"];
    bool is_keyword;
} token_table[TOKEN_COUNT] = {
#define TOKEN(name, description) {"", description, false},
#define KEYWORD(name, spelling) {spelling, "`" spelling "`", true},
#define SYMBOL(name, spelling) {spelling, "`" spelling "`", false},
#include "frontend/syntax/tokens.def"
};

_Static_assert(TOKEN_NAME == 0, "a Name with no keyword scans as TOKEN_NAME");

const char *token_describe(TokenKind kind) {
    return token_table[kind].description;
}

void lexer_start(Lexer *lexer, Program *program) {
    *lexer = (Lexer){.program = program};
    for (size_t kind = TOKEN_COUNT; kind-- > 0;) {
        const char *spelling = token_table[kind].spelling;
        if (token_table[kind].is_keyword)
            names_intern(&program->names, &program->arena, text_of(spelling))->keyword = (uint8_t)kind;
        else if (*spelling)
            lexer->first_symbol[(unsigned char)*spelling] = (uint8_t)kind;
    }
}

void lexer_free(Lexer *lexer) {
    buffer_free(&lexer->scratch);
}

Token lexer_open(Lexer *lexer, SourceFile file) {
    lexer->file = file;
    return (Token){.kind = TOKEN_NEWLINE, .position = file.start, .spelling = {file.text.bytes, 0}};
}

static bool starts_word(char byte) {
    return ascii_is_letter(byte) || byte == '_';
}

static const char *skip_word(const char *at) {
    while (ascii_is_word(*at))
        at++;
    return at;
}

static const char *skip_digits(const char *at) {
    while (ascii_is_digit(*at))
        at++;
    return at;
}

static bool at_end(const Lexer *lexer, const char *at) {
    return at == lexer->file.text.bytes + lexer->file.text.length;
}

static bool at_line_end(const Lexer *lexer, const char *at) {
    return *at == '\n' || at_end(lexer, at);
}

// The length of a backslash and the line end after it, or 0.
static size_t continuation_length(const char *at) {
    if (at[0] != '\\')
        return 0;
    size_t newline = at[1] == '\r' ? 2 : 1;
    return at[newline] == '\n' ? newline + 1 : 0;
}

static const char *skip_space(const Lexer *lexer, const char *at) {
    for (size_t length = 1; length; at += length) {
        while (*at == ' ' || *at == '\t' || *at == '\r')
            at++;
        length = continuation_length(at);
    }
    if (*at == '#') {
        const char *end = lexer->file.text.bytes + lexer->file.text.length;
        const char *newline = memchr(at, '\n', (size_t)(end - at));
        return newline ? newline : end;
    }
    return at;
}

static void finish(Token *token, TokenKind kind, const char *end) {
    token->kind = kind;
    token->spelling.length = (size_t)(end - token->spelling.bytes);
}

static void reject(Token *token, const char *problem) {
    finish(token, TOKEN_INVALID, token->spelling.bytes);
    token->problem = problem;
}

// name: word ('::' word)?
static void scan_word(Lexer *lexer, Token *token) {
    Program *program = lexer->program;
    const char *end = skip_word(token->spelling.bytes);
    bool is_qualified =
        end[0] == ':' && end[1] == ':' && starts_word(end[2]) && program_has_dialect(program, DIALECT_GAWK);
    if (is_qualified)
        end = skip_word(end + 2);
    finish(token, TOKEN_NAME, end);
    token->name = names_intern(&program->names, &program->arena, token->spelling);
    token->name->is_qualified = is_qualified;
    token->kind = token->name->keyword;
}

static const char *skip_decimal(const char *at) {
    at = skip_digits(at);
    if (*at == '.')
        at = skip_digits(at + 1);
    if (*at != 'e' && *at != 'E')
        return at;
    const char *exponent = at[1] == '+' || at[1] == '-' ? at + 2 : at + 1;
    return ascii_is_digit(*exponent) ? skip_digits(exponent) : at;
}

// As in gawk, a leading zero means octal only if octal digits are all there is: 018 and 01.5 are decimal.
static void scan_number(const Lexer *lexer, Token *token) {
    const char *start = token->spelling.bytes;
    const char *end = skip_decimal(start);
    Text decimal = {start, (size_t)(end - start)};
    size_t length = 0;
    if (start[0] == '0' && program_has_dialect(lexer->program, DIALECT_GAWK)) {
        Text file = lexer->file.text;
        Text rest = text_slice(file, (size_t)(start - file.bytes), file.length);
        length = number_scan_non_decimal((start[1] | CASE_BIT) == 'x' ? rest : decimal, &token->number);
    }
    if (length)
        end = start + length;
    else
        token->number = number_parse(decimal);
    finish(token, TOKEN_NUMBER, end);
}

// In a string or a regex: the length of a backslash with the character or line end after it, or else 1.
static size_t escape_or_byte_length(const Lexer *lexer, const char *at) {
    if (*at != '\\' || at_end(lexer, at + 1))
        return 1;
    size_t continuation = continuation_length(at);
    return continuation ? continuation : 2;
}

static void scan_string(Lexer *lexer, Token *token) {
    const char *start = token->spelling.bytes + 1;
    const char *at = start;
    while (*at != '"' && !at_line_end(lexer, at))
        at += escape_or_byte_length(lexer, at);
    if (*at != '"') {
        reject(token, "expected `\"` to close this string, found the end of the line");
        return;
    }
    locale_check_text((Text){start, (size_t)(at - start)});
    escape_expand(buffer_clear(&lexer->scratch), (Text){start, (size_t)(at - start)});
    token->text = arena_copy_text(&lexer->program->arena, buffer_text(&lexer->scratch));
    finish(token, TOKEN_STRING, at + 1);
}

// Inside a bracket expression: the length of a class such as `[:alpha:]`, or else of an escape or a byte.
static size_t bracket_item_length(const Lexer *lexer, const char *at) {
    if (at[0] == '[' && (at[1] == ':' || at[1] == '.' || at[1] == '=')) {
        const char *close = skip_word(at + 2);
        if (close[0] == at[1] && close[1] == ']')
            return (size_t)(close + 2 - at);
    }
    return escape_or_byte_length(lexer, at);
}

// The length of `[` or `[^`, with a `]` that follows at once and so closes nothing.
static size_t bracket_opening_length(const char *at) {
    size_t length = at[1] == '^' ? 2 : 1;
    return at[length] == ']' ? length + 1 : length;
}

void lexer_rescan_regex(Lexer *lexer, Token *token) {
    Buffer *pattern = buffer_clear(&lexer->scratch);
    const char *at = token->spelling.bytes + 1;
    bool in_brackets = false;
    while (in_brackets || *at != '/') {
        if (at_line_end(lexer, at)) {
            reject(token, in_brackets
                              ? "expected `]` and then `/` to close this regex, found the end of the line"
                              : "expected `/` to close this regex, found the end of the line");
            return;
        }
        size_t length;
        if (in_brackets)
            length = bracket_item_length(lexer, at);
        else
            length = *at == '[' ? bracket_opening_length(at) : escape_or_byte_length(lexer, at);
        in_brackets = in_brackets ? *at != ']' : *at == '[';
        if (!continuation_length(at))
            buffer_append_bytes(pattern, at, length);
        at += length;
    }
    locale_check_text(buffer_text(pattern));
    token->text = arena_copy_text(&lexer->program->arena, buffer_text(pattern));
    finish(token, TOKEN_REGEX, at + 1);
}

COLD static void reject_character(const Lexer *lexer, Token *token) {
    Arena *arena = &lexer->program->arena;
    const char *at = token->spelling.bytes;
    Utf8Character character = utf8_decode(at, UTF8_MAX_BYTES);
    if (*at == '\\')
        reject(token, "expected the end of the line after `\\`");
    else if (character.code < ' ' || character.code == '\177' || character.code >= UTF8_INVALID_BASE)
        reject(token, arena_printf(arena, "unexpected byte 0x%02X", (unsigned char)*at));
    else if (character.length > 1)
        reject(token, arena_printf(arena, "unexpected character `%.*s` (U+%04X)", (int)character.length, at,
                                   character.code));
    else
        reject(token, arena_printf(arena, "unexpected character `%c`", *at));
}

static void scan_symbol(const Lexer *lexer, Token *token) {
    const char *at = token->spelling.bytes;
    TokenKind kind = lexer->first_symbol[(unsigned char)*at];
    for (; kind && (int)kind < TOKEN_COUNT && token_table[kind].spelling[0] == *at; kind++) {
        const char *spelling = token_table[kind].spelling;
        size_t length = 1;
        while (spelling[length] && spelling[length] == at[length])
            length++;
        if (!spelling[length]) {
            finish(token, kind, at + length);
            return;
        }
    }
    reject_character(lexer, token);
}

void lexer_advance(Lexer *lexer, Token *token) {
    const char *at = skip_space(lexer, token->spelling.bytes + token->spelling.length);
    token->spelling.bytes = at;
    token->position = lexer->file.start + (Position)(at - lexer->file.text.bytes);
    if (starts_word(*at))
        scan_word(lexer, token);
    else if (ascii_is_digit(at[0]) || (at[0] == '.' && ascii_is_digit(at[1])))
        scan_number(lexer, token);
    else if (*at == '"')
        scan_string(lexer, token);
    else if (*at == '\n')
        finish(token, TOKEN_NEWLINE, at + 1);
    else if (at_end(lexer, at))
        finish(token, TOKEN_END_OF_TEXT, at);
    else
        scan_symbol(lexer, token);
}
