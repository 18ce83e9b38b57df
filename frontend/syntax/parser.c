// The top level of a program: its sources, and the rules, functions and directives in each.
#include "frontend/syntax/grammar.h"

#include "runtime/base/name.h"

#include <errno.h>
#include <stdlib.h>

static const char section_names[SECTION_FUNCTION][sizeof "BEGINFILE"] = {
    [SECTION_BEGIN] = "BEGIN", [SECTION_BEGINFILE] = "BEGINFILE",
    [SECTION_MAIN] = "main",   [SECTION_ENDFILE] = "ENDFILE",
    [SECTION_END] = "END",
};

static void parse_items(Parser *p);

// Rules

static void add_rule(Parser *p, Stmt *rule) {
    Function *section = p->program->functions.items[p->section];
    Stmt **last = &p->last_rule[p->section];
    if (*last) {
        (*last)->next = rule;
    } else {
        section->position = rule->position;
        section->body = new_stmt(p, STMT_BLOCK, rule->position);
        section->body->body = rule;
    }
    *last = rule;
}

// special_rule: ('BEGIN' | 'END' | 'BEGINFILE' | 'ENDFILE') block
static void parse_special_rule(Parser *p, Section section) {
    p->section = section;
    Stmt *rule = new_stmt(p, STMT_RULE, advance(p));
    rule->body = parse_block(p);
    add_rule(p, rule);
}

static bool at_end_of_item(const Parser *p) {
    return at(p, TOKEN_NEWLINE) || at(p, TOKEN_SEMICOLON) || at(p, TOKEN_END_OF_TEXT);
}

// rule: pattern | pattern? block
// pattern: expression (',' newline* expression)?
static void parse_rule(Parser *p) {
    p->section = SECTION_MAIN;
    Stmt *rule = new_stmt(p, STMT_RULE, p->token.position);
    if (!at(p, TOKEN_LEFT_BRACE))
        rule->expr = parse_expression(p);
    if (accept(p, TOKEN_COMMA)) {
        skip_newlines(p);
        rule->other = parse_expression(p);
    }
    rule->body = at_end_of_item(p) ? new_stmt(p, STMT_PRINT, rule->position) : parse_block(p);
    add_rule(p, rule);
}

// Functions

static void check_definable(Parser *p, const Name *name, Position position, const char *role) {
    if (name_is_reserved(name))
        parser_fail(p, position, "`%s` is a built-in function, so it cannot name %s", name->text.bytes, role);
    if (name->special != NOT_SPECIAL && special_table[name->special].dialect == DIALECT_POSIX)
        parser_fail(p, position, "`%s` is a special variable, so it cannot name %s", name->text.bytes, role);
}

static void parse_parameter(Parser *p, const Name *function_name) {
    if (!at(p, TOKEN_NAME) || !is_identifier(p->token.spelling))
        fail_expected(p, "the name of a parameter");
    const Name *name = p->token.name;
    Position position = advance(p);
    check_definable(p, name, position, "a parameter");
    if (name == function_name)
        parser_fail(p, position, "`%s` names this function, so it cannot name a parameter", name->text.bytes);
    VECTOR_PUSH(p->parameters, (Variable){.name = name->text,
                                          .position = position,
                                          .scope = SCOPE_LOCAL,
                                          .index = (uint32_t)p->parameters.count});
}

// parameters: '(' (name (',' newline* name)*)? ')'
static void parse_parameters(Parser *p, const Name *name) {
    p->parameters.count = 0;
    expect(p, TOKEN_LEFT_PAREN);
    if (accept(p, TOKEN_RIGHT_PAREN))
        return;
    parse_parameter(p, name);
    while (accept(p, TOKEN_COMMA)) {
        skip_newlines(p);
        parse_parameter(p, name);
    }
    expect(p, TOKEN_RIGHT_PAREN);

    Function *function = name->function;
    function->parameter_count = (uint32_t)p->parameters.count;
    function->parameters = ARENA_ARRAY(&p->program->arena, Variable, p->parameters.count);
    memcpy(function->parameters, p->parameters.items, p->parameters.count * sizeof(Variable));
}

// The parameters are in scope by now, so a name that is repeated finds the later one instead of itself.
static void check_parameters_differ(Parser *p, const Function *function) {
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        const Variable *meant = names_find(&p->program->names, function->parameters[i].name)->parameter;
        if (meant->index != i)
            parser_fail(p, meant->position, "`%s` already has a parameter `%s`", function->name.bytes,
                        meant->name.bytes);
    }
}

// function: ('function' | 'func') name parameters newline* block
static void parse_function(Parser *p) {
    Program *program = p->program;
    advance(p);
    Position position = p->token.position;
    Name *name = parse_name(p);
    check_definable(p, name, position, "another function");
    if (name->function) {
        Location first = sources_locate(&program->sources, name->function->position);
        parser_fail(p, position, "function `%s` is already defined, at %s:%zu", name->text.bytes,
                    first.file.bytes, first.line);
    }
    Function *function = name->function =
        program_add_function(program, name->text, position, SECTION_FUNCTION);
    parse_parameters(p, name);
    skip_newlines(p);

    p->section = SECTION_FUNCTION;
    names_enter_function(&program->names, function);
    check_parameters_differ(p, function);
    function->body = parse_block(p);
    names_leave_function(&program->names, function);
}

// Sources

// Returns whether there is now a new source to parse.
static bool load(Parser *p, ProgramSource source, Position position) {
    if (source.kind == SOURCE_TEXT) {
        load_text(p->program, text_of("<command line>"), text_of(source.text));
        return true;
    }
    bool once = source.kind == SOURCE_INCLUDE;
    LoadResult result = load_file(&p->loader, p->program, source.text, once);
    if (result == LOAD_FAILED)
        parser_fail(p, position, "cannot read the program file `%s`: %s", source.text, strerror(errno));
    return result == LOAD_DONE;
}

// Returns whether the parser now stands at the source's first token, in the namespace `awk`.
static bool open_source(Parser *p, ProgramSource source, Position position) {
    if (!load(p, source, position))
        return false;
    const Sources *sources = &p->program->sources;
    p->token = lexer_open(&p->lexer, sources->files.items[sources->files.count - 1]);
    if (source.kind != SOURCE_INCLUDE)
        VECTOR_PUSH(p->program->own_files, p->lexer.file);
    p->namespace = text_of("");
    p->in_file = source.kind == SOURCE_FILE;
    advance(p);
    return true;
}

// POSIX makes the program the concatenation of the -f files, so a block may span them.
bool continue_in_next_file(Parser *p) {
    return p->in_file && p->next_source < p->sources_end && p->next_source->kind == SOURCE_FILE &&
           open_source(p, *p->next_source++, NO_POSITION);
}

// Directives

static void include_in_namespace(Parser *p, Text name, Position position, Text starting_namespace) {
    SourceFile file = p->lexer.file;
    Token token = p->token;
    Text namespace = p->namespace;
    bool in_file = p->in_file;
    if (open_source(p, (ProgramSource){SOURCE_INCLUDE, name.bytes}, position)) {
        p->namespace = starting_namespace;
        parse_items(p);
    }
    lexer_open(&p->lexer, file);
    p->token = token;
    p->namespace = namespace;
    p->in_file = in_file;
}

static void include_file(Parser *p, Text name, Position position) {
    include_in_namespace(p, name, position, text_of(""));
}

static void nsinclude_file(Parser *p, Text name, Position position) {
    include_in_namespace(p, name, position, p->namespace);
}

static void load_extension(Parser *p, Text name, Position position) {
    const Extension *extension = extension_named(name);
#define SPACED_NAME(dialect, spelling, is_safe) " " spelling
    if (!extension)
        parser_fail(p, position,
                    "C extensions are out of scope for jitawk: `%s` is not among those built in:%s",
                    name.bytes, EXTENSIONS(SPACED_NAME));
#undef SPACED_NAME
    p->program->settings.extensions |= 1U << extension->dialect;
}

static void enter_namespace(Parser *p, Text name, Position position) {
    if (!is_identifier(name) || is_reserved_word(p, name))
        parser_fail(p, position,
                    "expected an identifier that is not reserved to name the namespace, found `%s`",
                    name.bytes);
    p->namespace = text_is(name, "awk") ? text_of("") : name;
}

typedef void Directive(Parser *p, Text argument, Position position);

// The next token is `@`. Returns the directive that it begins, or NULL if it begins an expression.
static Directive *find_directive(Parser *p) {
    Token start = p->token;
    advance(p);
    Directive *directive = NULL;
    if (at_word(p, "include"))
        directive = include_file;
    else if (at_word(p, "nsinclude"))
        directive = nsinclude_file;
    else if (at_word(p, "load"))
        directive = load_extension;
    else if (at_word(p, "namespace"))
        directive = enter_namespace;
    bool is_call = adjacent_byte(p) == '(';
    p->token = start;
    return is_call ? NULL : directive;
}

// directive: '@' ('include' | 'nsinclude' | 'load' | 'namespace') string
static void parse_directive(Parser *p, Directive *directive) {
    require_gawk(p, "a directive");
    advance(p);
    advance(p);
    Token argument = p->token;
    expect(p, TOKEN_STRING);
    if (!at_end_of_item(p))
        fail_expected(p, "the end of the line");
    directive(p, argument.text, argument.position);
}

// The program

static bool at_file_rule(Parser *p, Section section) {
    return at_word(p, section_names[section]) && program_has_dialect(p->program, DIALECT_GAWK) &&
           peek(p) == TOKEN_LEFT_BRACE;
}

// item: function | special_rule | directive | rule
static void parse_item(Parser *p) {
    Directive *directive = at(p, TOKEN_AT) ? find_directive(p) : NULL;
    if (directive)
        parse_directive(p, directive);
    else if (at(p, TOKEN_FUNCTION) || (at_word(p, "func") && peek(p) == TOKEN_NAME))
        parse_function(p);
    else if (at(p, TOKEN_BEGIN))
        parse_special_rule(p, SECTION_BEGIN);
    else if (at(p, TOKEN_END))
        parse_special_rule(p, SECTION_END);
    else if (at_file_rule(p, SECTION_BEGINFILE))
        parse_special_rule(p, SECTION_BEGINFILE);
    else if (at_file_rule(p, SECTION_ENDFILE))
        parse_special_rule(p, SECTION_ENDFILE);
    else
        parse_rule(p);
}

// items: (item | ';' | newline)*
static void parse_items(Parser *p) {
    while (!at(p, TOKEN_END_OF_TEXT))
        if (!accept(p, TOKEN_NEWLINE) && !accept(p, TOKEN_SEMICOLON))
            parse_item(p);
}

// The parser lives in the caller's frame, so that its members keep their values across the longjmp.
NOINLINE static bool parse_sources(Parser *p) {
    if (setjmp(p->failure))
        return false;
    while (p->next_source < p->sources_end)
        if (open_source(p, *p->next_source++, NO_POSITION))
            parse_items(p);
    return true;
}

bool parse_program(Program *program, const ProgramSource *sources, size_t count) {
    names_predefine(&program->names, &program->arena);
    for (Section section = SECTION_BEGIN; section < SECTION_FUNCTION; section++)
        program_add_function(program, arena_copy_text(&program->arena, text_of(section_names[section])),
                             NO_POSITION, section);

    Parser parser = {.program = program, .next_source = sources, .sources_end = sources + count};
    lexer_start(&parser.lexer, program);
    bool parsed = parse_sources(&parser);
    lexer_free(&parser.lexer);
    loader_free(&parser.loader);
    names_free(&parser.labels);
    free(parser.parameters.items);
    return parsed;
}
