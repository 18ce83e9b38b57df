// The table of command-line options: the rows of options.def as data, for the parser, --help and the shell
// completions. It depends on nothing else, so that the build tool that writes the completions can link it.
#pragma once

#include <stdbool.h>

// An optional argument has to be attached: -d2, --emit-llvm=raw.
typedef enum OptionArgument { ARGUMENT_NONE, ARGUMENT_OPTIONAL, ARGUMENT_REQUIRED } OptionArgument;

// How prominent an option is in --help.
typedef enum OptionRank {
    RANK_MAIN,   // has a line in --help
    RANK_MORE,   // is only named there
    RANK_HIDDEN, // is accepted for the sake of gawk or mawk, and neither listed nor completed
} OptionRank;

// When an option takes effect.
typedef enum OptionStage {
    STAGE_COMPILING, // shapes the compiled program
    STAGE_RUNNING,   // can also be given to an executable made by --compile
} OptionStage;

typedef enum OptionName {
#define OPTION(name, ...) OPTION_##name,
#include "cli/options.def"
} OptionName;

typedef struct Option {
    OptionName name;
    char letter;      // or 0
    const char *word; // or ""
    OptionArgument argument;
    const char *placeholder;
    OptionRank rank;
    OptionStage stage;
    const char *summary;
} Option;

// It ends with a row whose `word` is NULL.
extern const Option option_table[];

// Whether the placeholder lists the values allowed, between bars.
static inline bool option_has_choices(const Option *option) {
    return option->placeholder[0] >= 'a' && option->placeholder[0] <= 'z';
}
