#include "cli/help.h"

#include "cli/option_table.h"

#include <stdio.h>
#include <string.h>

// The text fits the classic terminal of 24 lines by 80 columns.
enum { SCREEN_WIDTH = 80, USAGE_WIDTH = 25 };

// In the list of further options, a word longer than this gives way to the option's letter.
enum { LONGEST_LISTED_WORD = 12 };

static const char INTRODUCTION[] =
    "Examples:\n"
    "  jitawk '{ sum += $3 } END { print sum }' data.txt\n"
    "  jitawk --csv --header '@\"Price\" > 100 { print @\"Name\" }' sales.csv\n"
    "  jitawk -v n=1000 -f simulate.awk\n"
    "Usage: jitawk [OPTION]... ['PROGRAM' | -f FILE] [FILE | VAR=VALUE]...\n";

typedef struct Usage {
    char text[SCREEN_WIDTH];
} Usage;

// An option with an argument is shown by its letter, if it has one, since -F is better known than its word.
static Usage usage_of(const Option *option) {
    static const char *const letter_forms[] = {[ARGUMENT_OPTIONAL] = "[", [ARGUMENT_REQUIRED] = " "};
    static const char *const word_forms[] = {
        [ARGUMENT_NONE] = "", [ARGUMENT_OPTIONAL] = "[=", [ARGUMENT_REQUIRED] = "="};
    const char *close = option->argument == ARGUMENT_OPTIONAL ? "]" : "";
    Usage usage;
    if (option->letter && option->argument != ARGUMENT_NONE)
        snprintf(usage.text, sizeof usage.text, "-%c%s%s%s", option->letter, letter_forms[option->argument],
                 option->placeholder, close);
    else
        snprintf(usage.text, sizeof usage.text, "--%s%s%s%s", option->word, word_forms[option->argument],
                 option->placeholder, close);
    return usage;
}

static Usage name_of(const Option *option) {
    bool by_letter = option->letter && (option->argument == ARGUMENT_REQUIRED || !*option->word ||
                                        strlen(option->word) > LONGEST_LISTED_WORD);
    Usage name = {{'-', option->letter}};
    if (!by_letter)
        snprintf(name.text, sizeof name.text, "--%s", option->word);
    return name;
}

static void print_summary(const Option *option) {
    printf("  %-*s%s\n", USAGE_WIDTH, usage_of(option).text, option->summary);
}

void help_print_for_executable(const char *name) {
    printf("Usage: %s [OPTION]... [FILE | VAR=VALUE]...\nAn awk program, compiled by jitawk.\n", name);
    for (const Option *option = option_table; option->word; option++)
        if (option->stage == STAGE_RUNNING && option->rank != RANK_HIDDEN)
            print_summary(option);
}

void help_print(void) {
    fputs(INTRODUCTION, stdout);
    for (const Option *option = option_table; option->word; option++)
        if (option->rank == RANK_MAIN)
            print_summary(option);

    int column = printf("More, in `man jitawk`:");
    for (const Option *option = option_table; option->word; option++) {
        if (option->rank != RANK_MORE)
            continue;
        Usage name = name_of(option);
        if (column + 1 + (int)strlen(name.text) >= SCREEN_WIDTH)
            column = printf("\n ") - 1;
        column += printf(" %s", name.text);
    }
    putchar('\n');
}
