// The command line: each case is its words, and a description of what they parse to or of the complaint.
#include "cli/option_word.h"
#include "cli/options.h"
#include "tests/unit/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_WORDS = 16, MESSAGE_SIZE = 256 };

static void describe(Buffer *out, const Options *options) {
    static const char *const kinds[] = {
        [SOURCE_TEXT] = "text", [SOURCE_FILE] = "file", [SOURCE_INCLUDE] = "include"};
    const Settings *settings = &options->settings;
    const struct {
        const char *name;
        int value;
    } flags[] = {
        {"action", (int)options->action},
        {"jit", (int)options->jit},
        {"bytes", settings->bytes},
        {"safe", settings->safe},
        {"posix", settings->posix},
        {"csv", settings->csv},
        {"debug", settings->debug_level},
        {"interactive", settings->interactive},
        {"files", settings->operands_are_files},
    };
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (flags[i].value)
            buffer_printf(out, "%s:%d ", flags[i].name, flags[i].value);
    for (size_t i = 0; i < options->assignments.count; i++)
        buffer_printf(out, "%.*s ", TEXT_ARGUMENTS(options->assignments.items[i]));
    for (size_t i = 0; i < options->sources.count; i++)
        buffer_printf(out, "%s:%s ", kinds[options->sources.items[i].kind], options->sources.items[i].text);
    buffer_append_byte(out, '|');
    for (int i = 0; i < options->operand_count; i++)
        buffer_printf(out, " %s", options->operands[i]);
}

// What was parsed, or else what was said on standard error.
static void outcome(Buffer *out, const char *line, bool compiled) {
    char *copy = memory_copy_string(line, strlen(line));
    char *words[MAX_WORDS] = {"/usr/bin/jitawk"};
    int count = 1;
    for (char *word = strtok(copy, " "); word; word = strtok(NULL, " "))
        words[count++] = word;

    int real_error = dup(STDERR_FILENO);
    int messages = memfd_create("messages", 0);
    if (real_error < 0 || messages < 0)
        abort();
    dup2(messages, STDERR_FILENO);
    Options options;
    bool parsed =
        compiled ? options_parse_compiled(&options, (Settings){.csv = true, .utf8 = true}, "", count, words)
                 : options_parse(&options, count, words);
    dup2(real_error, STDERR_FILENO);
    if (parsed)
        describe(out, &options);
    else
        out->length = (size_t)pread(messages, buffer_reserve(out, MESSAGE_SIZE), MESSAGE_SIZE, 0);
    close(messages);
    close(real_error);
    options_free(&options);
    free(copy);
}

// An expectation that starts with '!' is a part of the complaint.
static void expect(const char *line, bool compiled, const char *expected) {
    Buffer out = {0};
    outcome(&out, line, compiled);
    const char *found = buffer_c_string(&out);
    bool right =
        *expected == '!' ? strstr(found, "error") && strstr(found, expected + 1) : !strcmp(found, expected);
    CHECK_THAT(right, "`%s` gave `%s`, not `%s`", line, found, expected);
    buffer_free(&out);
}

static const char *const CASES[][2] = {
    {"P a x=1 -v", "text:P | a x=1 -v"},
    {"-- -P -", "text:-P | -"},
    {"-F: -v a=1 -vn::b= -f p -f - in", "FS=: a=1 n::b= file:p file:- | in"},
    {"-F t P", "FS=\t text:P |"},
    {"-F t --posix P", "posix:1 FS=t text:P |"},
    {"-v FS=t P", "FS=t text:P |"},
    {"--field-sep=, --assign a=b --source P in", "FS=, a=b text:P | in"},
    {"-bkf p", "bytes:1 csv:1 file:p |"},
    {"-safe P", "safe:1 text:P |"},
    {"--sandbox P", "safe:1 text:P |"},
    {"-d P", "debug:1 text:P |"},
    {"-d3 P", "debug:3 text:P |"},
    {"-Wi P", "interactive:1 text:P |"},
    {"-W SAFE,posix P", "safe:1 posix:1 text:P |"},
    {"-W dump types P", "action:4 text:P |"},
    {"--pos --lin P", "posix:1 text:P |"},
    {"--random=x P", "!expected a number"},
    {"-W version", "action:2 |"},
    {"--help --nonsense", "action:1 |"},
    {"--jit=never --dump types P", "action:4 jit:2 text:P |"},
    {"--emit-llvm raw", "action:6 text:raw |"},
    {"--emit-llvm=raw P", "action:7 text:P |"},
    {"-i lib -l time P", "include:lib text:@load \"time\" text:P |"},
    {"-i inplace -v inplace::suffix=~ P", "inplace::suffix=~ include:inplace text:P |"},
    {"-E p -v a=1", "files:1 file:p | -v a=1"},
    {"-f p -x --jit=never", "file:p | -x --jit=never"},
    {"-f p --colour", "file:p | --colour"},
    {"--traditional --lint=fatal --re-interval P", "text:P |"},
    {"", "!expected a program"},
    {"-i lib", "!expected a program"},
    {"-f", "!expected FILE after -f"},
    {"-v 1a=2 P", "!expected name=value"},
    {"-v a P", "!expected name=value"},
    {"-dx P", "!expected a number"},
    {"--jit=nev P", "!expected auto|always|never"},
    {"--csv=1 P", "!takes no value"},
    {"--haeder P", "!did you mean --header?"},
    {"-f p --haeder", "file:p | --haeder"},
    {"--emit P", "!ambiguous"},
    {"-x P", "!unknown option -x"},
    {"--debug P", "!debugger"},
    {"--explain --emit-asm P", "!only one of"},
};

static void check_table(void) {
    for (const Option *option = option_table; option->word; option++) {
        CHECK_THAT(!strpbrk(option->summary, "'[]"), "--%s: the completions cannot quote its summary",
                   option->word);
        for (const Option *other = option + 1; other->word; other++)
            CHECK(strcmp(option->word, other->word) && (!option->letter || option->letter != other->letter));
    }
}

// The long options of the first release, each with a bar after the shortest prefix that it accepted.
static const char FIRST_RELEASE[] =
    "a|ssign b|ignum ch|aracters-as-bytes co|mpile cp|u cs|v deb|ug dec|ompress du|mp dump-|variables "
    "emit-a|sm emit-l|lvm exe|c exp|lain fie|ld-separator fil|e g|en-pot hea|der hel|p inc|lude "
    "int|eractive j|it k|eep-header li|nt lint-|old lo|ad no-|optimize non|-decimal-data op|timize "
    "ou|tput-csv pe|rf-map po|six posix_|space pre|tty-print prof|ile prog|ress ra|ndom re|-interval "
    "saf|e san|dbox so|urce sp|rintf st|icky-convfmt th|reads trac|e trad|itional u|se-lc-numeric "
    "v|ersion ";

static void check_released_prefixes(void) {
    for (const char *at = FIRST_RELEASE; *at; at += strspn(at, " ")) {
        char word[MESSAGE_SIZE] = "";
        int shortest = (int)strcspn(at, "|"), length = (int)strcspn(at, " ") - 1;
        snprintf(word, sizeof word, "%.*s%.*s", shortest, at, length - shortest, at + shortest + 1);
        for (int taken = shortest; taken <= length; taken++) {
            WordMatch match = option_for_word((Text){word, (size_t)taken});
            CHECK_THAT(match.option && !match.rival && !strcmp(match.option->word, word),
                       "--%.*s is no longer --%s", taken, word, word);
        }
        at += length + 1;
    }
}

int main(void) {
    unsetenv("POSIXLY_CORRECT");
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect(CASES[i][0], false, CASES[i][1]);
    expect("-F; -v n=1 in", true, "csv:1 FS=; n=1 | in");
    expect("-f p", true, "!already compiled");
    setenv("POSIXLY_CORRECT", "", 1);
    expect("P", false, "posix:1 text:P |");
    check_table();
    check_released_prefixes();
    return checks_finish();
}
