#include "cli/option_word.h"

#include "runtime/base/suggest.h"

// Each list of words has a space on both sides of every word.

// The long options of each release, oldest first. A prefix is resolved among those of the first release in
// which it begins any. A release that adds options adds a row, and no row is ever changed.
static const char *const RELEASED_WORDS[] = {
    " assign bignum characters-as-bytes compile cpu csv debug decompress dump dump-variables emit-asm emit-llvm"
    " exec explain field-separator file gen-pot header help include interactive jit keep-header lint lint-old"
    " load no-optimize non-decimal-data optimize output-csv perf-map posix posix_space pretty-print profile"
    " progress random re-interval safe sandbox source sprintf sticky-convfmt threads trace traditional"
    " use-lc-numeric version ",
};

static const char GAWK_WORDS[] =
    " assign bignum characters-as-bytes csv debug dump-variables exec field-separator file gen-pot help include"
    " lint lint-old load no-optimize non-decimal-data optimize posix pretty-print profile re-interval sandbox"
    " source trace traditional use-lc-numeric version ";

static bool is_listed(const char *list, const char *word) {
    for (const char *at = list; *word && (at = strstr(at, word)); at++)
        if (at[-1] == ' ' && at[strlen(word)] == ' ')
            return true;
    return false;
}

// A NULL list stands for all the options. One that is named in full is found in any list.
static WordMatch match_among(const char *list, Text word) {
    WordMatch match = {0};
    for (const Option *option = option_table; option->word; option++) {
        if (!word_abbreviates(word, option->word))
            continue;
        if (text_is(word, option->word))
            return (WordMatch){option};
        if ((!list || is_listed(list, option->word)) &&
            (!match.option || strlen(option->word) < strlen(match.option->word)))
            match.option = option;
    }
    for (const Option *rival = option_table; match.option && !match.rival && rival->word; rival++)
        if (word_abbreviates(word, rival->word) && (!list || is_listed(list, rival->word)) &&
            !word_abbreviates(text_of(match.option->word), rival->word))
            match.rival = rival;
    return match;
}

WordMatch option_for_word(Text word) {
    for (size_t i = 0; i < COUNT_OF(RELEASED_WORDS); i++) {
        WordMatch match = match_among(RELEASED_WORDS[i], word);
        if (match.option)
            return match;
    }
    return match_among(NULL, word);
}

const Option *option_for_script_word(Text word) {
    WordMatch match = match_among(GAWK_WORDS, word);
    return match.rival ? NULL : match.option;
}

bool option_is_in_gawk(const Option *option) {
    return !*option->word || is_listed(GAWK_WORDS, option->word); // -d has no word
}

const char *option_suggest(Text word) {
    const Option *begun = option_for_word(word).option;
    if (begun && begun->rank != RANK_HIDDEN)
        return begun->word;
    Suggestion suggestion = {.wanted = word};
    for (const Option *option = option_table; option->word; option++)
        if (*option->word && option->rank != RANK_HIDDEN)
            suggestion_consider(&suggestion, option->word);
    return suggestion.best;
}
