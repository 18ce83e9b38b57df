// The rows of options.def, as data. This module depends on nothing, so that build tools can link it.
#pragma once

#include <stdbool.h>

// An optional argument has to be attached: -d2, --emit-llvm=raw.
typedef enum OptionArgument { ARGUMENT_NONE, ARGUMENT_OPTIONAL, ARGUMENT_REQUIRED } OptionArgument;

typedef enum OptionRank {
    RANK_MAIN,   // has a line in --help
    RANK_MORE,   // is only named there
    RANK_HIDDEN, // is known for gawk's sake, and neither listed nor completed
} OptionRank;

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
