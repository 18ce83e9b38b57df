// The program is known to be valid, so this grammar is coarser than the parser's. It follows the statements,
// and takes an expression for a run of tokens to be spaced.
#include "frontend/syntax/pretty.h"

#include "frontend/syntax/token_stream.h"

#include <stdlib.h>

enum {
    INDENT_WIDTH = 4,
    CONTINUATION_DEPTH = 2, // so that the rest of a condition stands apart from the body below it
    MAX_INDENT_DEPTH = 40,  // so that the output grows in step with the program
    LOCALS_GAP = 4,         // by custom, extra space marks where a function's local variables begin
};

typedef struct Comment {
    Text text;
    bool is_trailing;   // it follows code on its line
    bool follows_blank; // a blank line is above it
} Comment;

// What to do about a blank line, above the next line that is started.
typedef enum BlankLine { BLANK_DROP, BLANK_KEEP, BLANK_ADD } BlankLine;

typedef struct Printer {
    TokenStream stream;
    Buffer *out;
    VECTOR(Comment) comments; // those that have been passed, which the next line break prints
    size_t newlines;          // passed since the last token or comment
    Token previous;           // the last that was printed
    TokenUse previous_use;
    bool in_heading;           // of a function
    Position namespace_origin; // the directive that chose the current namespace, unless that is `awk`
    size_t namespace_file;
} Printer;

static void print_statement(Printer *p, int depth);

// Reading

static bool at(const Printer *p, TokenKind kind) {
    return p->stream.token.kind == kind;
}

static bool at_word(const Printer *p, const char *word) {
    return at(p, TOKEN_NAME) && text_is(p->stream.token.spelling, word);
}

static TokenKind peek(Printer *p) {
    Token following = p->stream.token;
    lexer_advance(&p->stream.lexer, &following);
    return following.kind;
}

static bool gap_has(const Printer *p, char byte) {
    return memchr(p->stream.gap.bytes, byte, p->stream.gap.length);
}

static void keep_comment(Printer *p) {
    Text gap = p->stream.gap;
    const char *start = memchr(gap.bytes, '#', gap.length);
    if (!start)
        return;
    const char *end = gap.bytes + gap.length;
    while (end[-1] == ' ' || end[-1] == '\t' || end[-1] == '\r')
        end--;
    VECTOR_PUSH(p->comments, (Comment){{start, (size_t)(end - start)}, p->newlines == 0, p->newlines > 1});
    p->newlines = 0;
}

static void advance(Printer *p) {
    if (p->stream.is_between_files) // which ends a line, and makes no blank one
        p->newlines += p->newlines == 0;
    else
        p->newlines = at(p, TOKEN_NEWLINE) ? p->newlines + 1 : 0;
    token_stream_advance(&p->stream);
    keep_comment(p);
}

static void skip_newlines(Printer *p) {
    while (at(p, TOKEN_NEWLINE))
        advance(p);
}

static void skip_terminators(Printer *p) {
    while (at(p, TOKEN_NEWLINE) || at(p, TOKEN_SEMICOLON))
        advance(p);
}

// Lines

static void print_text(Printer *p, const char *text) {
    buffer_append_bytes(p->out, text, strlen(text));
}

static void open_line(Printer *p, int depth, bool wants_blank) {
    if (p->out->length)
        print_text(p, wants_blank ? "\n\n" : "\n");
    int levels = depth < MAX_INDENT_DEPTH ? depth : MAX_INDENT_DEPTH;
    buffer_append_repeated(p->out, ' ', (size_t)levels * INDENT_WIDTH);
}

// Returns what is left to do about a blank line, below the comments.
static BlankLine print_comments(Printer *p, int depth, BlankLine blank) {
    for (size_t i = 0; i < p->comments.count; i++) {
        const Comment *comment = &p->comments.items[i];
        if (i == 0 && comment->is_trailing && p->out->length) {
            print_text(p, "  ");
        } else {
            open_line(p, depth, blank == BLANK_ADD || (blank == BLANK_KEEP && comment->follows_blank));
            blank = BLANK_KEEP;
        }
        buffer_append_bytes(p->out, comment->text.bytes, comment->text.length);
    }
    p->comments.count = 0;
    return blank;
}

// Starts a line for the next token, below the comments that came before it.
static void break_line(Printer *p, int depth, BlankLine blank) {
    blank = print_comments(p, depth, blank);
    open_line(p, depth, blank == BLANK_ADD || (blank == BLANK_KEEP && p->newlines > 1));
}

// Tokens

static void print_token(Printer *p) {
    p->previous = p->stream.token;
    p->previous_use = p->stream.use;
    buffer_append_bytes(p->out, p->previous.spelling.bytes, p->previous.spelling.length);
    advance(p);
}

static bool follows_prefix_operator(const Printer *p) {
    TokenKind kind = p->previous.kind;
    bool is_ambiguous =
        kind == TOKEN_PLUS || kind == TOKEN_MINUS || kind == TOKEN_INCREMENT || kind == TOKEN_DECREMENT;
    return kind == TOKEN_NOT || kind == TOKEN_DOLLAR || kind == TOKEN_AT ||
           (is_ambiguous && p->previous_use == TOKEN_USE_PLAIN);
}

// Space between a name and `(` tells a concatenation from a call, so there it must stay as it was.
static bool has_space_before_paren(const Printer *p) {
    TokenKind kind = p->previous.kind;
    if (kind == TOKEN_NAME && (p->in_heading || name_is_reserved(p->previous.name)))
        return false;
    return (kind != TOKEN_NAME && kind != TOKEN_PRINT && kind != TOKEN_PRINTF) || p->stream.gap.length;
}

static size_t spaces_before_token(const Printer *p) {
    TokenKind kind = p->previous.kind;
    if (at(p, TOKEN_COMMA) || at(p, TOKEN_SEMICOLON) || at(p, TOKEN_RIGHT_PAREN) ||
        at(p, TOKEN_LEFT_BRACKET) || at(p, TOKEN_RIGHT_BRACKET) || p->stream.use == TOKEN_USE_POSTFIX)
        return 0;
    if (p->in_heading && (kind == TOKEN_COMMA || kind == TOKEN_LEFT_PAREN) &&
        (p->stream.gap.length > 1 || gap_has(p, '\t')))
        return LOCALS_GAP;
    if (follows_prefix_operator(p)) // `- -x` must not become `--x`
        return (kind == TOKEN_PLUS || kind == TOKEN_MINUS) &&
               p->previous.spelling.bytes[0] == p->stream.token.spelling.bytes[0];
    if (kind == TOKEN_LEFT_PAREN || kind == TOKEN_LEFT_BRACKET)
        return 0;
    return !at(p, TOKEN_LEFT_PAREN) || has_space_before_paren(p);
}

// Prints the next token of an expression. Where its author broke the line, so does this.
static void print_spaced_token(Printer *p, int depth) {
    if (at(p, TOKEN_NEWLINE)) {
        skip_newlines(p);
        break_line(p, depth + CONTINUATION_DEPTH, BLANK_DROP);
    } else if (gap_has(p, '\n')) {
        print_text(p, " \\");
        open_line(p, depth + CONTINUATION_DEPTH, false);
    } else {
        buffer_append_repeated(p->out, ' ', spaces_before_token(p));
    }
    print_token(p);
}

// From a word such as `if` to the `)` that closes its parentheses.
static void print_heading(Printer *p, int depth) {
    print_token(p);
    print_text(p, " ");
    print_token(p);
    for (int open = 1; open > 0;) {
        print_spaced_token(p, depth);
        open += (p->previous.kind == TOKEN_LEFT_PAREN) - (p->previous.kind == TOKEN_RIGHT_PAREN);
    }
}

static bool at_end_of_run(const Printer *p) {
    TokenKind kind = p->previous.kind;
    if (at(p, TOKEN_NEWLINE))
        return kind != TOKEN_COMMA && kind != TOKEN_AND && kind != TOKEN_OR && kind != TOKEN_QUESTION &&
               kind != TOKEN_COLON;
    return at(p, TOKEN_SEMICOLON) || at(p, TOKEN_LEFT_BRACE) || at(p, TOKEN_RIGHT_BRACE) ||
           at(p, TOKEN_END_OF_TEXT);
}

// The rest of a simple statement, a pattern, a directive or the heading of a function.
static void print_rest_of_run(Printer *p, int depth) {
    while (!at_end_of_run(p))
        print_spaced_token(p, depth);
}

// Statements

static void print_case_label(Printer *p, int depth) {
    print_token(p);
    while (!at(p, TOKEN_COLON))
        print_spaced_token(p, depth);
    print_token(p);
}

static void print_block(Printer *p, int depth) {
    print_token(p);
    BlankLine blank = BLANK_DROP;
    for (skip_terminators(p); !at(p, TOKEN_RIGHT_BRACE); skip_terminators(p)) {
        bool is_label = p->stream.use == TOKEN_USE_CASE;
        break_line(p, depth + !is_label, blank);
        if (is_label)
            print_case_label(p, depth);
        else
            print_statement(p, depth + 1);
        blank = is_label ? BLANK_DROP : BLANK_KEEP;
    }
    print_comments(p, depth + 1, blank);
    open_line(p, depth, false);
    print_token(p);
}

// The body of a function, a loop or a branch. Returns whether it is a block.
static bool print_body(Printer *p, int depth) {
    skip_newlines(p);
    if (at(p, TOKEN_LEFT_BRACE)) {
        print_text(p, " ");
        print_block(p, depth);
        return true;
    }
    break_line(p, depth + 1, BLANK_DROP);
    print_statement(p, depth + 1);
    return false;
}

// Starts the next token on the same line if that is wanted, and no comment is in the way.
static void join_or_break_line(Printer *p, int depth, bool wants_join) {
    if (wants_join && !p->comments.count)
        print_text(p, " ");
    else
        break_line(p, depth, BLANK_DROP);
}

static void print_if(Printer *p, int depth) {
    while (true) {
        print_heading(p, depth);
        bool is_block = print_body(p, depth);
        skip_newlines(p);
        if (!at(p, TOKEN_ELSE))
            return;
        join_or_break_line(p, depth, is_block);
        print_token(p);
        skip_newlines(p);
        if (!at(p, TOKEN_IF))
            break;
        join_or_break_line(p, depth, true);
    }
    print_body(p, depth);
}

static void print_do(Printer *p, int depth) {
    print_token(p);
    bool is_block = print_body(p, depth);
    skip_newlines(p);
    join_or_break_line(p, depth, is_block);
    print_heading(p, depth);
    skip_newlines(p);
    if (at(p, TOKEN_SEMICOLON))
        advance(p);
}

static void print_simple_statement(Printer *p, int depth) {
    bool may_pass_for_switch = at_word(p, "switch"); // if it calls a function of that name, before a block
    print_token(p);
    print_rest_of_run(p, depth);
    if (at(p, TOKEN_SEMICOLON) && may_pass_for_switch)
        print_token(p);
    else if (at(p, TOKEN_SEMICOLON))
        advance(p);
}

static void print_statement(Printer *p, int depth) {
    if (at(p, TOKEN_LEFT_BRACE)) {
        print_block(p, depth);
    } else if (at(p, TOKEN_IF)) {
        print_if(p, depth);
    } else if (at(p, TOKEN_DO)) {
        print_do(p, depth);
    } else if (at(p, TOKEN_WHILE) || at(p, TOKEN_FOR) || p->stream.use == TOKEN_USE_SWITCH) {
        print_heading(p, depth);
        print_body(p, depth);
    } else if (at(p, TOKEN_SEMICOLON)) {
        print_token(p);
    } else {
        print_simple_statement(p, depth);
    }
}

// The top level

// A directive, or what comes before the block of a rule or function.
static void print_item_heading(Printer *p) {
    p->in_heading = at(p, TOKEN_FUNCTION) || (at_word(p, "func") && peek(p) == TOKEN_NAME);
    print_token(p);
    bool names_namespace = p->previous.kind == TOKEN_AT && at_word(p, "namespace") && peek(p) == TOKEN_STRING;
    print_rest_of_run(p, 0);
    if (names_namespace) {
        p->namespace_origin = text_is(p->previous.text, "awk") ? NO_POSITION : p->previous.position;
        p->namespace_file = p->stream.file;
    }
    if (p->in_heading)
        skip_newlines(p);
    p->in_heading = false;
}

// Each file starts in the namespace `awk`, and so must its part of the joined text.
static bool has_left_namespace(const Printer *p) {
    return p->namespace_origin != NO_POSITION && p->namespace_file != p->stream.file;
}

static bool print_items(Printer *p) {
    BlankLine blank = BLANK_DROP;
    for (skip_terminators(p); !at(p, TOKEN_END_OF_TEXT); skip_terminators(p)) {
        break_line(p, 0, blank);
        if (has_left_namespace(p)) {
            print_text(p, "@namespace \"awk\"\n");
            p->namespace_origin = NO_POSITION;
        }
        if (!at(p, TOKEN_LEFT_BRACE)) {
            print_item_heading(p);
            print_text(p, at(p, TOKEN_LEFT_BRACE) ? " " : "");
        }
        blank = at(p, TOKEN_LEFT_BRACE) ? BLANK_ADD : BLANK_KEEP;
        if (at(p, TOKEN_LEFT_BRACE))
            print_block(p, 0);
        if (has_left_namespace(p)) {
            sources_say(&p->stream.lexer.program->sources, p->namespace_origin, SEVERITY_ERROR,
                        "this namespace ends with its file, inside a block, so the files cannot be joined");
            return false;
        }
    }
    print_comments(p, 0, blank);
    print_text(p, p->out->length ? "\n" : "");
    return true;
}

bool pretty_print(Program *program, Buffer *out) {
    if (!program->own_files.count)
        return true;
    Printer printer = {.out = out};
    token_stream_start(&printer.stream, program);
    keep_comment(&printer);
    bool printed = print_items(&printer);
    token_stream_free(&printer.stream);
    free(printer.comments.items);
    return printed;
}
