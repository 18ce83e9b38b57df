#include "cli/option_table.h"

const Option option_table[] = {
#define OPTION(name, letter, word, argument, placeholder, rank, stage, summary, meaning) \
    {OPTION_##name, letter, word, ARGUMENT_##argument, placeholder, RANK_##rank, STAGE_##stage, summary},
#include "cli/options.def"
    {0},
};
