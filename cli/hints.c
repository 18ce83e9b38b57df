#include "cli/hints.h"

#include "frontend/names/resolve.h"

#include <sys/stat.h>

// The text of the program if it is one argument, and otherwise NULL.
static const char *typed_program(const Program *program, const Options *options) {
    const ProgramSource *last = &options->sources.items[options->sources.count - 1];
    const SourceFile *file = &program->sources.files.items[program->sources.files.count - 1];
    bool is_culprit = program->syntax_error.position >= file->start && text_is(file->text, last->text);
    return last->kind == SOURCE_TEXT && is_culprit ? last->text : NULL;
}

static bool names_script(const char *text) {
    const char *extension = strrchr(text, '.');
    struct stat status;
    if (stat(text, &status) == 0)
        return S_ISREG(status.st_mode);
    return extension && strcmp(extension, ".awk") == 0 && !strpbrk(text, "{$\"\n");
}

// Whether the spacing shows that something has been cut out just before `at`, as in `{ n +=  }` and `(a, )`.
// Someone who merely forgets an operand leaves one space, as in `{ n += }`.
static bool follows_gap(const char *text, const char *at) {
    if (at - text < 2 || at[-1] != ' ' || strchr(" ({[,", at[-2]))
        return true;
    return *at == '}' ? !strstr(text, "{ ") : *at && strchr(",;)]", *at);
}

// Between double quotes the shell replaces $1 and $NF with nothing. The signs of that are a missing operand
// and no `$` anywhere in the program.
static bool has_lost_fields(const Program *program, const char *text) {
    SyntaxError error = program->syntax_error;
    const char *at =
        text + (error.position - program->sources.files.items[program->sources.files.count - 1].start);
    bool has_fields = error.section != SECTION_BEGIN;
    return error.lacks_operand && has_fields && !strchr(text, '$') && follows_gap(text, at);
}

// The shell cuts an unquoted program at each space, which leaves its closing brace among the operands.
static bool is_cut_short(const Options *options, const char *text) {
    for (int i = 0; i < options->operand_count; i++)
        if (strchr(options->operands[i], '}') && strchr(text, '{'))
            return true;
    return false;
}

// What word processors and web pages put in place of ASCII.
static const char *hint_at_typography(Location error) {
    static const char curly[] = "awk and the shell need straight quotes, ' and \"; retype the curly ones";
    static const char dash[] = "this long dash is not a minus sign; retype it as -";
    static const struct {
        const char *character, *hint;
    } strangers[] = {
        {"\u2018", curly},
        {"\u2019", curly},
        {"\u201C", curly},
        {"\u201D", curly},
        {"\u201E", curly},
        {"\u2013", dash},
        {"\u2014", dash},
        {"\u2212", dash},
        {"\u00A0", "this is a no-break space; retype it as an ordinary one"},
    };
    Text rest = text_slice(error.line_text, error.line_offset, error.line_text.length);
    for (size_t i = 0; i < COUNT_OF(strangers); i++) {
        const char *character = strangers[i].character;
        bool may_close_string = strangers[i].hint == curly && text_starts_with(rest, "\"");
        if (text_starts_with(rest, character) ||
            (may_close_string && memmem(rest.bytes, rest.length, character, strlen(character))))
            return strangers[i].hint;
    }
    return NULL;
}

static const char *hint_at_elif(Program *program) {
    for (const char *const *word = ELSE_IF_MISSPELLINGS; *word; word++) {
        const Name *name = names_find(&program->names, arena_copy_text(&program->arena, text_of(*word)));
        if (name && !name->function)
            return arena_printf(&program->arena, "awk has no `%s`; write `else if`", *word);
    }
    return NULL;
}

static const char *find_hint(Program *program, const Options *options) {
    const char *text = typed_program(program, options);
    if (text && names_script(text))
        return arena_printf(&program->arena, "to run the program in that file, write -f %s", text);
    const char *hint = hint_at_typography(sources_locate(&program->sources, program->syntax_error.position));
    if (hint)
        return hint;
    if (text && has_lost_fields(program, text))
        return "if the program was in double quotes, the shell has removed $1 and its like; use single quotes";
    if (text && is_cut_short(options, text))
        return "the shell has split the program into several arguments; put it all in single quotes";
    return hint_at_elif(program);
}

void hint_at_cause(Program *program, const Options *options) {
    const char *hint = program->syntax_error.position == NO_POSITION ? NULL : find_hint(program, options);
    if (hint)
        sources_say(NULL, NO_POSITION, SEVERITY_NOTE, "%s", hint);
}
