// The cache of regexes that a program makes from strings.
#pragma once

#include "runtime/value/value.h"

typedef struct RegexCache {
    Context *cx;
    Regex **cache;       // owned; allocated on first use
    Regex *latest;       // the entry that was asked for last
    size_t cached_bytes; // the length of all the cached patterns together
    size_t longest_cached;
    size_t evictions;
} RegexCache;
