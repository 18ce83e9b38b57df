// What the regex module keeps during a run: a cache of the regexes that the program makes from strings, as in
// `$0 ~ pattern`, and a record of the warnings that it has given about escapes.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/value/value.h"

// All zeroes before the first call of regex_escape_warning.
typedef struct EscapeWarnings {
    uint64_t given; // a bit for each letter, and one for all the digits
    char message[128];
} EscapeWarnings;

enum { RECENT_REGEXES = 256 };

// A regex that one place in the program has asked for lately.
typedef struct RecentRegex {
    int64_t site;
    Regex *regex; // owned, or NULL
} RecentRegex;

typedef struct CachedRegex {
    uint64_t hash; // of its pattern
    Regex *regex;  // owned, or NULL
} CachedRegex;

// All zeroes but for `cx` is an empty one. See cache.h.
typedef struct RegexCache {
    Context *cx;
    RecentRegex recent[RECENT_REGEXES];
    Buffer pattern; // for joining one

    CachedRegex *entries; // in buckets; allocated on first use
    unsigned doublings;   // of their number
    size_t cached_bytes;  // the length of all the cached patterns together
    size_t longest_cached;
    size_t evictions;
    uint16_t *evicted; // by hash: more bits of the hash of a pattern that was evicted
    size_t returns;    // of such patterns, since the cache last grew
    EscapeWarnings warnings;
} RegexCache;
