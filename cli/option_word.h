// Finds the long option that a word of the command line names, perhaps by a prefix.
#pragma once

#include "cli/option_table.h"
#include "runtime/base/text.h"

typedef struct WordMatch {
    const Option *option; // NULL if the word begins no option
    const Option *rival;  // if the word is ambiguous, another option that it could mean
} WordMatch;

static inline bool word_abbreviates(Text word, const char *whole) {
    return word.length && strncmp(whole, word.bytes, word.length) == 0;
}

// A prefix means the shortest option that it begins, unless it also begins an unrelated one. So `--lin` is
// --lint, although there is a --lint-old. It keeps that meaning when later releases add options.
WordMatch option_for_word(Text word);

// The same for the arguments of a #! script, which may have options of its own. There a mere prefix names
// only what it names in gawk.
const Option *option_for_script_word(Text word);

bool option_is_in_gawk(const Option *option);

// The option that a word which names none was probably meant to be, or NULL.
const char *option_suggest(Text word);
