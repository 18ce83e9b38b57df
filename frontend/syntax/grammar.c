#include "frontend/syntax/grammar.h"

#include "runtime/base/name.h"

// A longer token is described in a message, not quoted.
enum { MAX_QUOTED_LENGTH = 40 };

void parser_fail(Parser *p, Position position, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sources_report(&p->program->sources, position, SEVERITY_ERROR, format, arguments);
    va_end(arguments);
    p->program->syntax_error.position = position;
    p->program->syntax_error.section = p->section;
    longjmp(p->failure, 1);
}

void fail_expected(Parser *p, const char *expected) {
    const Token *token = &p->token;
    if (at(p, TOKEN_INVALID))
        parser_fail(p, token->position, "%s", token->problem);
    if ((at(p, TOKEN_NAME) || at(p, TOKEN_NUMBER)) && token->spelling.length <= MAX_QUOTED_LENGTH)
        parser_fail(p, token->position, "expected %s, found `%.*s`", expected,
                    TEXT_ARGUMENTS(token->spelling));
    parser_fail(p, token->position, "expected %s, found %s", expected, token_describe(token->kind));
}

void require_gawk(Parser *p, const char *feature) {
    if (!program_has_dialect(p->program, DIALECT_GAWK))
        parser_fail(p, p->token.position, "%s is a gawk extension, which --posix turns off", feature);
}

bool is_reserved_word(const Parser *p, Text word) {
    const Name *name = names_find(&p->program->names, word);
    return name && (name->keyword || name_is_reserved(name));
}

static Name *intern(Parser *p, Text text) {
    return names_intern(&p->program->names, &p->program->arena, text);
}

static Name *qualified_name(Parser *p, Text text, size_t separator) {
    Text parts[] = {text_slice(text, 0, separator), text_slice(text, separator + strlen("::"), text.length)};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (is_reserved_word(p, parts[i]))
            parser_fail(p, p->token.position, "`%.*s` is reserved, so it cannot be part of a qualified name",
                        TEXT_ARGUMENTS(parts[i]));
    return intern(p, name_without_default_namespace(text));
}

// Parameters, POSIX's functions and names written all in capitals belong to no namespace.
static Name *name_in_namespace(Parser *p, Name *name) {
    bool is_capitals = strspn(name->text.bytes, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == name->text.length;
    if (name->parameter || name_is_reserved(name) || is_capitals)
        return name;
    Buffer *text = buffer_clear(&p->lexer.scratch);
    buffer_printf(text, "%s::%s", p->namespace.bytes, name->text.bytes);
    Name *qualified = intern(p, buffer_text(text));
    qualified->builtin = name->builtin; // which a call means unless the namespace defines its own
    return qualified;
}

Name *parse_name(Parser *p) {
    if (!at(p, TOKEN_NAME))
        fail_expected(p, "a name");
    Name *name = p->token.name;
    if (name->is_qualified)
        name = qualified_name(p, name->text, strcspn(name->text.bytes, ":"));
    else if (p->namespace.length)
        name = name_in_namespace(p, name);
    advance(p);
    return name;
}
