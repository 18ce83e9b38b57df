#include "cli/options.h"

#include "cli/option_word.h"
#include "runtime/base/locale.h"
#include "runtime/base/name.h"
#include "runtime/value/number.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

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

// `-F t` is a tab unless --posix is given, which may come later. So it is stored as this very string, which
// combine_options tells from `-v FS=t` by its address.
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

static bool set_seed(Options *options, const char *seed) {
    options->settings.has_seed = true;
    return number_recognize(arena_copy_text(&options->arena, text_of(seed)), &options->settings.seed) ||
           complain("expected a number after --random, found \"%s\"", seed);
}

static bool set_threads(Options *options, const char *count) {
    char *end = NULL;
    long threads = strtol(count, &end, 10);
    if (*end || threads < 1 || threads > MOST_THREADS)
        return complain("expected a number from 1 to %d after --threads, found \"%s\"", MOST_THREADS, count);
    options->settings.threads = (int)threads;
    return true;
}

static bool choose_action(Options *options, Action action) {
    if (options->action != ACTION_RUN && options->action != action)
        return complain(
            "only one of -o, --dump, --emit-llvm, --emit-asm, --explain and --compile can be given");
    options->action = action;
    return true;
}

static bool apply_meaning(Options *options, OptionName name, const char *value, int choice) {
    switch (name) {
        // NOLINTBEGIN(bugprone-branch-clone): several options mean the same
#define OPTION(name, letter, word, argument, placeholder, rank, stage, summary, meaning) \
    case OPTION_##name: return (meaning);
#include "cli/options.def"
        // NOLINTEND(bugprone-branch-clone)
    }
    return false;
}

// Finding the options in the arguments.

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
    line->stopped |=
        option->name == OPTION_EXEC || option->name == OPTION_HELP || option->name == OPTION_VERSION;
    return apply_meaning(options, option->name, value, choice);
}

// As in gawk, an unknown option after the program is left in ARGV, so that a #! script can have its own.
static bool leave_to_program(CommandLine *line) {
    line->next--;
    line->stopped = true;
    return true;
}

// Whether the arguments are those of a #! script. The system passes its path as the last argument of the #!
// line's -f, but so does `env -S`, which leaves no other trace.
static bool runs_script(const Options *options) {
    const ProgramSource *last =
        options->sources.count ? &options->sources.items[options->sources.count - 1] : NULL;
    if (!last || last->kind != SOURCE_FILE || !strchr(last->text, '/') || access(last->text, X_OK) != 0)
        return false;
    char start[2] = "";
    int file = open(last->text, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return false;
    bool marked = pread(file, start, sizeof start, 0) == sizeof start && start[0] == '#' && start[1] == '!';
    close(file);
    return marked;
}

// What becomes of a word that is no option.
typedef enum Unknown { UNKNOWN_IS_ERROR, UNKNOWN_IS_OPERAND, UNKNOWN_IS_IGNORED } Unknown;

static bool reject_word(CommandLine *line, Text word, Unknown unknown) {
    const char *guess = option_suggest(word);
    if (unknown == UNKNOWN_IS_OPERAND) {
        if (guess)
            line->options->operand_hint = arena_printf(&line->options->arena, "did you mean --%s?", guess);
        return leave_to_program(line);
    }
    if (guess)
        return complain("unknown option --%.*s; did you mean --%s?", TEXT_ARGUMENTS(word), guess);
    if (unknown == UNKNOWN_IS_ERROR)
        return complain("unknown option --%.*s; --help lists the options", TEXT_ARGUMENTS(word));
    sources_say(NULL, NO_POSITION, SEVERITY_WARNING, "unknown option -W %.*s is ignored",
                TEXT_ARGUMENTS(word));
    return true;
}

// `value` is what followed a `=`, or NULL.
static bool apply_word(CommandLine *line, Text word, const char *value, Unknown unknown) {
    WordMatch match = option_for_word(word);
    if (unknown == UNKNOWN_IS_OPERAND && runs_script(line->options))
        match = (WordMatch){option_for_script_word(word)};
    if (!match.option)
        return reject_word(line, word, unknown);
    if (match.rival)
        return complain("--%.*s is ambiguous: it could be --%s or --%s", TEXT_ARGUMENTS(word),
                        match.option->word, match.rival->word);
    return apply(line, match.option, arena_printf(&line->options->arena, "--%s", match.option->word), value);
}

// word ['=' value]
static bool parse_long(CommandLine *line, const char *text, Unknown unknown) {
    Text word = {text, strcspn(text, "=")};
    return apply_word(line, word, text[word.length] ? text + word.length + 1 : NULL, unknown);
}

// After -W, mawk's words come first, so `-W i` is `-W interactive`. gawk's synonyms follow them.
static Text translate_w_word(Text word, bool has_value) {
    static const struct {
        char word[sizeof "interactive"], means[sizeof "interactive"];
        bool has_value;
    } words[] = {
        {"dump", "dump"},           {"exec", "exec"},
        {"help", "help"},           {"usage", "help"},
        {"version", "version"},     {"interactive", "interactive"},
        {"random", "random", true}, {"sprintf", "sprintf", true},
    };
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (word_abbreviates(word, words[i].word) && has_value == words[i].has_value)
            return text_of(words[i].means);
    if (text_is(word, "compat"))
        return text_of("traditional");
    return text_is(word, "copyright") || text_is(word, "copyleft") ? text_of("version") : word;
}

// w_list: word ['=' value] [',' w_list]
// -W word is POSIX's spelling of --word. As in mawk, the word may be in any case, and a #! line can join
// several by commas. A value ends at a comma only if it is a number.
static bool parse_w_list(CommandLine *line, const char *text) {
    size_t length = strcspn(text, "=,");
    char *lowered = arena_allocate(&line->options->arena, length + 1);
    for (size_t i = 0; i < length; i++)
        lowered[i] = (char)(ascii_is_letter(text[i]) ? text[i] | CASE_BIT : text[i]);
    const char *rest = text + length;
    Text word = translate_w_word((Text){lowered, length}, *rest == '=');

    const char *value = NULL;
    if (*rest == '=') {
        bool is_number = text_is(word, "random") || text_is(word, "sprintf");
        Text written = {rest + 1, strcspn(rest + 1, is_number ? "," : "")};
        value = arena_copy_text(&line->options->arena, written).bytes;
        rest += 1 + written.length;
    } else if (text_is(word, "dump") &&
               !(line->next < line->end &&
                 find_choice(option_for_word(word).option->placeholder, *line->next) >= 0)) {
        value = "ir";
    }
    return apply_word(line, word, value, UNKNOWN_IS_IGNORED) && (!*rest || parse_w_list(line, rest + 1));
}

static bool parse_dash_w(CommandLine *line, const char *attached) {
    if (!*attached && line->next == line->end)
        return complain("expected the name of an option after -W");
    return parse_w_list(line, *attached ? attached : *line->next++);
}

// letter* [letter value]
static bool parse_letters(CommandLine *line, const char *letters) {
    for (const char *letter = letters; *letter && !line->stopped; letter++) {
        if (*letter == 'W')
            return parse_dash_w(line, letter + 1);
        const Option *option = option_table;
        while (option->word && option->letter != *letter)
            option++;
        if (letter == letters && line->options->has_program &&
            (!option->word || (!option_is_in_gawk(option) && runs_script(line->options))))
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
        return parse_long(line, argument + 2,
                          line->options->has_program ? UNKNOWN_IS_OPERAND : UNKNOWN_IS_ERROR);
    if (strcmp(argument, "-safe") == 0 || strcmp(argument, "-version") == 0) // BSD awk's words with one dash
        return parse_long(line, argument + 1, UNKNOWN_IS_ERROR);
    return parse_letters(line, argument + 1);
}

// Refuses an option, an operand or a setting of the environment that the chosen action would ignore.
static bool check_action_options(const Options *options) {
    bool ahead_of_time = action_is_ahead_of_time(options->action);
    if (options->cpu && !ahead_of_time)
        return complain(
            "--cpu needs --compile, --emit-asm or --emit-llvm; the JIT compiles for this processor");
    if ((options->profile || options->perf_map) && ahead_of_time)
        return complain("%s needs jitawk itself to run the program",
                        options->profile ? "--profile" : "--perf-map");
    if (options->action == ACTION_COMPILE && !*options->executable)
        return complain("expected FILE after --compile");
    if (options->train && !ahead_of_time)
        return complain("--train needs --compile, --emit-asm or --emit-llvm; the JIT keeps its own profile");
    if (options->action == ACTION_COMPILE && options->operand_count && !options->train)
        return complain("--compile runs nothing, so give \"%s\" to the executable instead",
                        options->operands[0]);
    if (options->action == ACTION_RUN && getenv("GAWK_PERSIST_FILE"))
        return complain("GAWK_PERSIST_FILE is set, and keeping variables between runs is not supported");
    return true;
}

static bool check_input_format(const Settings *settings) {
    if (settings->csv + settings->tsv + settings->jsonl > 1)
        return complain(
            "only one of --csv, --tsv and --jsonl can be given; --output-csv prints CSV from any");
    return !(settings->jsonl && settings->header) ||
           complain("--jsonl has no header row; each line names its own members");
}

// Settles what depends on more than one option.
static void combine_options(Options *options) {
    Settings *settings = &options->settings;
    Encoding encoding = settings->bytes ? ENCODING_BYTES : locale_set_characters();
    settings->utf8 = encoding == ENCODING_UTF8;
    settings->eight_bit = encoding == ENCODING_EIGHT_BIT;
    settings->turkic_case = encoding != ENCODING_BYTES && locale_has_turkic_case();
    for (size_t i = 0; i < options->assignments.count; i++) {
        locale_check_text(options->assignments.items[i]);
        if (options->assignments.items[i].bytes == SEPARATOR_T && !settings->posix)
            options->assignments.items[i] = text_of("FS=\t");
    }
}

static bool parse(Options *options, int argc, char **argv) {
    const char *path = argc ? argv[0] : "jitawk";
    const char *slash = strrchr(path, '/');
    options->argc = argc;
    options->argv = argv;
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
    combine_options(options);
    return check_input_format(&options->settings) && check_action_options(options);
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
    return parse(options, argc, argv) && options_allow_program(options);
}

bool options_allow_program(const Options *options) {
    const Settings *settings = &options->settings;
    const char *mode = settings->sandbox ? "--sandbox" : "-safe";
    if (settings->safe && settings->in_place)
        return complain("-safe does not allow editing in place");
    if (settings->bignum && settings->sticky_convfmt)
        return complain("--sticky-convfmt is not supported with -M");
    const Extension *refused = extension_refused(settings);
    return !refused || complain("%s does not allow the extension `%s`", mode, refused->name);
}

void options_free(Options *options) {
    free(options->sources.items);
    free(options->assignments.items);
    arena_free(&options->arena);
}
