// A build tool: `completions bash|zsh|fish` prints that shell's completions, made from the option table.
// Summaries go between single quotes, and for zsh between brackets, so they must hold neither.
#include "cli/option_table.h"

#include <stdio.h>
#include <string.h>

static bool is_offered(const Option *option) {
    return option->rank != RANK_HIDDEN;
}

static bool takes_file(const Option *option) {
    return strcmp(option->placeholder, "FILE") == 0;
}

static void print_choices(const Option *option) {
    for (const char *at = option->placeholder; *at; at++)
        putchar(*at == '|' ? ' ' : *at);
}

// The case for the word after an option. bash breaks `--word=value` into three words.
static void print_bash_argument(const Option *option) {
    printf("    --%s%s", option->word, option->argument == ARGUMENT_OPTIONAL ? "=" : "");
    if (option->argument == ARGUMENT_REQUIRED)
        printf(" | --%s=", option->word);
    if (option->letter)
        printf(" | -%c", option->letter);
    if (option_has_choices(option)) {
        printf(") mapfile -t COMPREPLY < <(compgen -W '");
        print_choices(option);
        printf("' -- \"$word\"); compopt +o default ;;\n");
    } else {
        printf(") %s;;\n", takes_file(option) ? "" : "compopt +o default ");
    }
}

static void print_bash(void) {
    printf("_jitawk() {\n"
           "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}\n"
           "    COMPREPLY=()\n"
           "    if [[ $word == = ]]; then\n"
           "        before+='=' word=\n"
           "    elif [[ $before == = ]]; then\n"
           "        before=${COMP_WORDS[COMP_CWORD - 2]}=\n"
           "    fi\n"
           "    case $before in\n");
    for (const Option *option = option_table; option->word; option++)
        if (is_offered(option) && *option->word && option->argument != ARGUMENT_NONE)
            print_bash_argument(option);
    printf("    *) [[ $word == -* ]] && mapfile -t COMPREPLY < <(compgen -W '");
    for (const Option *option = option_table; option->word; option++) {
        if (is_offered(option) && option->letter)
            printf(" -%c", option->letter);
        if (is_offered(option) && *option->word)
            printf(" --%s", option->word);
    }
    printf("' -- \"$word\") ;;\n"
           "    esac\n"
           "}\n"
           "complete -o default -F _jitawk jitawk\n");
}

// What follows the option's name in a specification for zsh's _arguments.
static void print_zsh_description(const Option *option) {
    printf("[%s]", option->summary);
    if (option->argument != ARGUMENT_NONE)
        printf("%s%s:", option->argument == ARGUMENT_OPTIONAL ? "::" : ":", option->placeholder);
    if (option_has_choices(option)) {
        putchar('(');
        print_choices(option);
        putchar(')');
    }
    printf("%s' \\\n", takes_file(option) ? "_files" : "");
}

static void print_zsh(void) {
    static const char *const after_letter[] = {
        [ARGUMENT_NONE] = "", [ARGUMENT_OPTIONAL] = "-", [ARGUMENT_REQUIRED] = "+"};
    static const char *const after_word[] = {
        [ARGUMENT_NONE] = "", [ARGUMENT_OPTIONAL] = "=-", [ARGUMENT_REQUIRED] = "="};
    printf("#compdef jitawk\n_arguments -s -S \\\n");
    for (const Option *option = option_table; option->word; option++) {
        if (is_offered(option) && option->letter) {
            printf("    '*-%c%s", option->letter, after_letter[option->argument]);
            print_zsh_description(option);
        }
        if (is_offered(option) && *option->word) {
            printf("    '*--%s%s", option->word, after_word[option->argument]);
            print_zsh_description(option);
        }
    }
    printf("    '*:file:_files'\n");
}

static void print_fish(void) {
    for (const Option *option = option_table; option->word; option++) {
        if (!is_offered(option))
            continue;
        printf("complete -c jitawk");
        if (option->letter)
            printf(" -s %c", option->letter);
        if (*option->word)
            printf(" -l %s", option->word);
        if (option->argument == ARGUMENT_REQUIRED)
            printf(takes_file(option) ? " -r" : " -x");
        if (option_has_choices(option)) {
            printf(" -a '");
            print_choices(option);
            putchar('\'');
        }
        printf(" -d '%s'\n", option->summary);
    }
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*print)(void);
    } shells[] = {{"bash", print_bash}, {"zsh", print_zsh}, {"fish", print_fish}};

    for (size_t i = 0; argc == 2 && i < sizeof shells / sizeof *shells; i++) {
        if (strcmp(argv[1], shells[i].name) == 0) {
            shells[i].print();
            return fflush(stdout) != 0;
        }
    }
    fputs("usage: completions bash|zsh|fish\n", stderr);
    return 2;
}
