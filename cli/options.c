#include "cli/options.h"

#include "cli/option_table.h"
#include "runtime/base/name.h"
#include "runtime/base/suggest.h"
#include "runtime/environment.h"

#include <stdlib.h>

enum { MAX_DEBUG_DIGITS = 9 }; // so that the level fits an int

typedef struct CommandLine {
    Options *options;
    char **next, **end; // the arguments not yet taken
    bool stopped;       // all that remains is operands
} CommandLine;

static PRINTF_LIKE(1, 2) bool complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sources_report(NULL, NO_POSITION, SEVERITY_ERROR, format, arguments);
    va_end(arguments);
    return false;
}

// What the options mean. Each of these returns false after complaining.

static bool add_source(Options *options, SourceKind kind, const char *text) {
    VECTOR_PUSH(options->sources, (ProgramSource){kind, text});
    options->has_program |= kind != SOURCE_INCLUDE;
    return true;
}

static bool add_include(Options *options, const char *name) {
    if (strcmp(name, "inplace") && strcmp(name, "inplace.awk"))
        return add_source(options, SOURCE_INCLUDE, name);
    options->settings.in_place = true;
    return true;
}

static bool add_extension(Options *options, const char *name) {
    if (strpbrk(name, "\"\\\n"))
        return complain("expected the name of an extension, found \"%s\"", name);
    const char *directive = arena_printf(&options->arena, "@load \"%s\"", name);
    VECTOR_PUSH(options->sources, (ProgramSource){SOURCE_TEXT, directive});
    return true;
}

static bool add_assignment(Options *options, const char *assignment) {
    Text name = {assignment, assignment_name_length(text_of(assignment))};
    if (!name.length)
        return complain("expected name=value after -v, found \"%s\"", assignment);

    options->settings.fs_given |= text_is(name, "FS");
    VECTOR_PUSH(options->assignments, text_of(assignment));
    return true;
}

// What `-F t` means depends on --posix, which may come later. Until then it is known by this address.
static const char SEPARATOR_T[] = "FS=t";

static bool add_separator(Options *options, const char *separator) {
    bool is_t = strcmp(separator, "t") == 0;
    return add_assignment(options, is_t ? SEPARATOR_T : arena_printf(&options->arena, "FS=%s", separator));
}

static bool set_debug_level(Options *options, const char *level) {
    if (level && (level[strspn(level, "0123456789")] || strlen(level) > MAX_DEBUG_DIGITS))
        return complain("expected a number after -d, found \"%s\"", level);
    options->settings.debug_level = level ? (int)strtol(level, NULL, 10) : 1;
    return true;
}

static bool choose_action(Options *options, Action action) {
    if (options->action != ACTION_RUN && options->action != action)
        return complain("only one of --dump, --emit-llvm, --emit-asm, --explain and --compile can be given");
    options->action = action;
    return true;
}

static bool carry_out(Options *options, OptionName name, const char *value, int choice) {
    switch (name) {
        // NOLINTBEGIN(bugprone-branch-clone): several options mean the same
#define OPTION(name, letter, word, argument, placeholder, rank, stage, summary, meaning) \
    case OPTION_##name: return (meaning);
#include "cli/options.def"
        // NOLINTEND(bugprone-branch-clone)
    }
    return false;
}

// Finding them.

// The position of `value` among the choices, or -1.
static int find_choice(const char *choices, const char *value) {
    for (int position = 0;; position++) {
        size_t length = strcspn(choices, "|");
        if (text_is((Text){choices, length}, value))
            return position;
        if (!choices[length])
            return -1;
        choices += length + 1;
    }
}

// `spelling` is the option as messages name it, and `value` its attached argument or NULL.
static bool apply(CommandLine *line, const Option *option, const char *spelling, const char *value) {
    Options *options = line->options;
    if (options->compiled && option->stage != STAGE_RUNNING)
        return complain("%s cannot be given to a program that is already compiled", spelling);
    if (value && option->argument == ARGUMENT_NONE)
        return complain("%s takes no value", spelling);
    if (!value && option->argument == ARGUMENT_REQUIRED) {
        if (line->next == line->end)
            return complain("expected %s after %s", option->placeholder, spelling);
        value = *line->next++;
    }
    int choice = value && option_has_choices(option) ? find_choice(option->placeholder, value) : 0;
    if (choice < 0)
        return complain("expected %s after %s, found \"%s\"", option->placeholder, spelling, value);
    line->stopped =
        option->name == OPTION_EXEC || option->name == OPTION_HELP || option->name == OPTION_VERSION;
    return carry_out(options, option->name, value, choice);
}

// As in gawk, an unknown option after the program is left in ARGV, so that a #! script can have its own.
static bool leave_to_program(CommandLine *line) {
    line->next--;
    line->stopped = true;
    return true;
}

static bool reject_word(CommandLine *line, Text word, bool may_leave) {
    Suggestion suggestion = {.wanted = word};
    for (const Option *option = option_table; option->word; option++)
        if (*option->word && option->rank != RANK_HIDDEN)
            suggestion_consider(&suggestion, option->word);
    if (suggestion.best)
        return complain("unknown option --%.*s; did you mean --%s?", TEXT_ARGUMENTS(word), suggestion.best);
    if (may_leave)
        return leave_to_program(line);
    return complain("unknown option --%.*s; --help lists the options", TEXT_ARGUMENTS(word));
}

static bool abbreviates(Text word, const char *whole) {
    return word.length && strncmp(whole, word.bytes, word.length) == 0;
}

// word ['=' value], where the word may be any unambiguous prefix.
static bool parse_long(CommandLine *line, const char *text, bool may_leave) {
    Text word = {text, strcspn(text, "=")};
    const Option *found = NULL;
    const Option *rival = NULL;
    for (const Option *option = option_table; option->word; option++) {
        if (!abbreviates(word, option->word))
            continue;
        bool exact = !option->word[word.length];
        rival = exact ? NULL : found;
        found = option;
        if (exact)
            break;
    }
    if (!found)
        return reject_word(line, word, may_leave);
    if (rival)
        return complain("--%.*s is ambiguous: it could be --%s or --%s", TEXT_ARGUMENTS(word), rival->word,
                        found->word);
    const char *spelling = arena_printf(&line->options->arena, "--%s", found->word);
    return apply(line, found, spelling, text[word.length] ? text + word.length + 1 : NULL);
}

// -W word is POSIX's spelling of --word. In mawk, whose scripts use it most, `-W i` is `-W interactive`.
static bool parse_dash_w(CommandLine *line, const char *attached) {
    if (!*attached && line->next == line->end)
        return complain("expected the name of an option after -W");
    const char *text = *attached ? attached : *line->next++;
    return parse_long(line, abbreviates(text_of(text), "interactive") ? "interactive" : text, false);
}

// letter* [letter value]
static bool parse_letters(CommandLine *line, const char *letters) {
    for (const char *letter = letters; *letter && !line->stopped; letter++) {
        if (*letter == 'W')
            return parse_dash_w(line, letter + 1);
        const Option *option = option_table;
        while (option->word && option->letter != *letter)
            option++;
        if (!option->word && letter == letters && line->options->has_program)
            return leave_to_program(line);
        if (!option->word)
            return complain("unknown option -%c; --help lists the options", *letter);

        const char spelling[] = {'-', *letter, '\0'};
        if (option->argument != ARGUMENT_NONE)
            return apply(line, option, spelling, letter[1] ? letter + 1 : NULL);
        if (!apply(line, option, spelling, NULL))
            return false;
    }
    return true;
}

static bool parse_option(CommandLine *line, const char *argument) {
    if (strcmp(argument, "--") == 0) {
        line->stopped = true;
        return true;
    }
    if (argument[1] == '-')
        return parse_long(line, argument + 2, line->options->has_program);
    if (strcmp(argument, "-safe") == 0 || strcmp(argument, "-version") == 0) // BSD awk's words with one dash
        return parse_long(line, argument + 1, false);
    return parse_letters(line, argument + 1);
}

// Refuses what would otherwise be ignored in silence.
static bool suits_action(const Options *options) {
    bool ahead_of_time = action_is_ahead_of_time(options->action);
    if (options->cpu && !ahead_of_time)
        return complain(
            "--cpu needs --compile, --emit-asm or --emit-llvm; the JIT compiles for this processor");
    if ((options->profile || options->perf_map) && ahead_of_time)
        return complain("%s needs jitawk itself to run the program",
                        options->profile ? "--profile" : "--perf-map");
    if (options->action == ACTION_COMPILE && !*options->executable)
        return complain("expected FILE after --compile");
    if (options->action == ACTION_COMPILE && options->operand_count)
        return complain("--compile runs nothing, so give \"%s\" to the executable instead",
                        options->operands[0]);
    return true;
}

// Settles what depends on more than one option.
static bool conclude(Options *options) {
    Settings *settings = &options->settings;
    if (settings->safe && settings->in_place)
        return complain("-safe does not allow editing in place");
    settings->utf8 = !settings->bytes && environment_is_utf8();
    for (size_t i = 0; i < options->assignments.count; i++)
        if (options->assignments.items[i].bytes == SEPARATOR_T && !settings->posix)
            options->assignments.items[i] = text_of("FS=\t");
    return true;
}

static bool parse(Options *options, int argc, char **argv) {
    const char *path = argc ? argv[0] : "jitawk";
    const char *slash = strrchr(path, '/');
    options->name = slash ? slash + 1 : path;

    CommandLine line = {options, argv + (argc > 0), argv + argc};
    while (!line.stopped && line.next < line.end && (*line.next)[0] == '-' && (*line.next)[1])
        if (!parse_option(&line, *line.next++))
            return false;
    if (options->action == ACTION_HELP || options->action == ACTION_VERSION)
        return true;
    if (!options->has_program) {
        if (line.next == line.end)
            return complain("expected a program, or -f FILE; --help shows examples");
        add_source(options, SOURCE_TEXT, *line.next++);
    }
    options->operands = line.next;
    options->operand_count = (int)(line.end - line.next);
    return suits_action(options) && conclude(options);
}

bool options_parse(Options *options, int argc, char **argv) {
    *options = (Options){.settings.posix = getenv("POSIXLY_CORRECT") != NULL};
    return parse(options, argc, argv);
}

bool options_parse_compiled(Options *options, Settings settings, const char *assignments, int argc,
                            char **argv) {
    *options = (Options){.settings = settings, .compiled = true, .has_program = true};
    for (; *assignments; assignments += strlen(assignments) + 1)
        add_assignment(options, assignments);
    return parse(options, argc, argv);
}

Settings options_lasting_settings(const Options *options) {
    Settings settings = options->settings;
    return settings;
}

void options_free(Options *options) {
    free(options->sources.items);
    free(options->assignments.items);
    arena_free(&options->arena);
}
