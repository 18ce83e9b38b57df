// What the regex module keeps during a run: a cache of the regexes that the program makes from strings, as in
// `$0 ~ pattern`, and a record of the warnings that it has given about escapes.
#pragma once

#include "runtime/value/value.h"

// All zeroes before the first call of regex_escape_warning.
typedef struct EscapeWarnings {
    uint64_t given; // a bit for each letter, and one for all the digits
    char message[128];
} EscapeWarnings;

typedef struct RegexCache {
    Context *cx;
    Regex **cache;       // owned; allocated on first use
    Regex *latest;       // the entry that was asked for last
    size_t cached_bytes; // the length of all the cached patterns together
    size_t longest_cached;
    size_t evictions;
    EscapeWarnings warnings;
} RegexCache;
