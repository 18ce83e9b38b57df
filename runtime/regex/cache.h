// The regexes that a program makes from strings, as in `$0 ~ pattern`. Each is borrowed until the next call.
// Texts are padded, and bad syntax is fatal.
//
// The cache is small at first, and grows only when patterns that it has evicted come back. So a program can
// try thousands on each record, while one that makes a new pattern for each record stays small.
#pragma once

#include "runtime/regex/regex.h"

void regex_cache_free(RegexCache *regexes);

// Makes a worker's cache know of just the warnings that the main thread has given. One that stopped the
// worker may not have been given, since its record may never have been committed.
void regex_cache_copy_warnings(RegexCache *regexes, const RegexCache *source);

Regex *regex_cache_look_up(RegexCache *regexes, RecentRegex *recent, Text head, Text middle, Text tail);

// The regex for `head middle tail`, which is found again from the middle alone, without being joined. `site`
// stands for the two ends: it is 0 if both are empty, and otherwise a number that no other pair has.
static inline Regex *regex_cached_between(RegexCache *regexes, int64_t site, Text head, Text middle,
                                          Text tail) {
    uint64_t mix =
        (word_load(middle.bytes) & ~word_after(middle.length)) + middle.length + ((uint64_t)site << 4);
    RecentRegex *recent = &regexes->recent[(mix * 0x9E3779B97F4A7C15U >> 56) % RECENT_REGEXES];
    Regex *regex = recent->regex;
    if (LIKELY(regex && recent->site == site &&
               texts_identical(
                   (Text){regex->pattern + head.length, regex->length - head.length - tail.length}, middle)))
        return regex;
    regex = regex_cache_look_up(regexes, recent, head, middle, tail);
    recent->site = site;
    return regex;
}

static inline Regex *regex_cached(RegexCache *regexes, Text pattern) {
    return regex_cached_between(regexes, 0, TEXT_LITERAL(""), pattern, TEXT_LITERAL(""));
}
