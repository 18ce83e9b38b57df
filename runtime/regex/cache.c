#include "runtime/regex/cache.h"

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    BUCKET_SIZE = 8,
    FIRST_CACHE_SIZE = 2048,
    FIRST_PATTERN_BYTES = 256 << 10, // besides room for two of the longest pattern
    MOST_DOUBLINGS = 6,              // of both

    EVICTED_SLOTS = FIRST_CACHE_SIZE << MOST_DOUBLINGS,
    RETURNS_BEFORE_GROWING = 64,
};

static size_t cache_size(const RegexCache *regexes) {
    return (size_t)FIRST_CACHE_SIZE << regexes->doublings;
}

static CachedRegex *bucket_of(const RegexCache *regexes, uint64_t hash) {
    return regexes->entries + (hash * BUCKET_SIZE & (cache_size(regexes) - 1));
}

static uint16_t fingerprint(uint64_t hash) {
    return (uint16_t)(hash >> 48) | 1;
}

static void evict(RegexCache *regexes, CachedRegex *entry) {
    Regex *regex = entry->regex;
    if (!regex)
        return;
    if (!regexes->evicted)
        regexes->evicted = memory_allocate_zeroed(EVICTED_SLOTS, sizeof *regexes->evicted);
    regexes->evicted[entry->hash % EVICTED_SLOTS] = fingerprint(entry->hash);
    regexes->cached_bytes -= regex->length;
    regexes->evictions++;
    regex_release(regex);
    entry->regex = NULL;
}

static void forget_recent(RegexCache *regexes) {
    for (size_t i = 0; i < RECENT_REGEXES; i++) {
        regex_release(regexes->recent[i].regex);
        regexes->recent[i].regex = NULL;
    }
}

void regex_cache_free(RegexCache *regexes) {
    forget_recent(regexes);
    for (size_t i = 0; regexes->entries && i < cache_size(regexes); i++)
        regex_release(regexes->entries[i].regex);
    free(regexes->entries);
    free(regexes->evicted);
    buffer_free(&regexes->pattern);
}

void regex_cache_copy_warnings(RegexCache *regexes, const RegexCache *source) {
    if (regexes->warnings.given & ~source->warnings.given) {
        regex_cache_free(regexes);
        *regexes = (RegexCache){regexes->cx};
    }
    regexes->warnings.given = source->warnings.given;
}

// A bucket fills from its start. In a full one the victim is as good as random, which still keeps most of a
// list that is a little too long, where dropping the oldest would keep none.
static void insert(RegexCache *regexes, CachedRegex entry) {
    CachedRegex *bucket = bucket_of(regexes, entry.hash);
    size_t place = 0;
    while (place < BUCKET_SIZE && bucket[place].regex)
        place++;
    if (place == BUCKET_SIZE) {
        place = regexes->evictions % BUCKET_SIZE;
        evict(regexes, &bucket[place]);
    }
    bucket[place] = entry;
}

static void grow(RegexCache *regexes) {
    CachedRegex *old = regexes->entries;
    size_t old_size = cache_size(regexes);
    regexes->entries = memory_allocate_zeroed(2 * old_size, sizeof *old);
    regexes->doublings++;
    regexes->returns = 0;
    for (size_t i = 0; i < old_size; i++)
        if (old[i].regex)
            insert(regexes, old[i]);
    free(old);
    memset(regexes->evicted, 0, EVICTED_SLOTS * sizeof *regexes->evicted);
}

static void make_room(RegexCache *regexes, uint64_t hash) {
    if (!regexes->entries)
        regexes->entries = memory_allocate_zeroed(cache_size(regexes), sizeof *regexes->entries);
    regexes->returns += regexes->evicted && regexes->evicted[hash % EVICTED_SLOTS] == fingerprint(hash);
    size_t by_chance = regexes->evictions / cache_size(regexes); // more than fingerprints would match
    if (regexes->returns >= RETURNS_BEFORE_GROWING + by_chance && regexes->doublings < MOST_DOUBLINGS)
        grow(regexes);
    if (regexes->cached_bytes >
        ((size_t)FIRST_PATTERN_BYTES << regexes->doublings) + 2 * regexes->longest_cached) {
        forget_recent(regexes);
        for (size_t i = 0; i < cache_size(regexes); i++)
            evict(regexes, &regexes->entries[i]);
        regexes->longest_cached = 0;
    }
}

COLD static Regex *add_to_cache(RegexCache *regexes, Text pattern, uint64_t hash) {
    Regex *regex = regex_new(regexes->cx, pattern);
    const char *warning = regex_escape_warning(&regexes->warnings, regex->unknown_escape);
    if (warning)
        report_warning(&regexes->cx->reporter, "%s", warning);
    make_room(regexes, hash);
    insert(regexes, (CachedRegex){hash, regex});
    regexes->cached_bytes += pattern.length;
    if (regexes->longest_cached < pattern.length)
        regexes->longest_cached = pattern.length;
    return regex;
}

static Regex *look_up(RegexCache *regexes, Text pattern) {
    uint64_t hash = XXH3_64bits(pattern.bytes, pattern.length);
    if (regexes->entries) {
        const CachedRegex *bucket = bucket_of(regexes, hash);
        for (size_t place = 0; place < BUCKET_SIZE && bucket[place].regex; place++)
            if (bucket[place].hash == hash && text_equal(regex_pattern(bucket[place].regex), pattern))
                return bucket[place].regex;
    }
    return add_to_cache(regexes, pattern, hash);
}

Regex *regex_cache_look_up(RegexCache *regexes, RecentRegex *recent, Text head, Text middle, Text tail) {
    Text pattern = middle;
    if (head.length || tail.length) {
        Buffer *joined = buffer_clear(&regexes->pattern);
        buffer_append(joined, head);
        buffer_append(joined, middle);
        buffer_append(joined, tail);
        pattern = buffer_text(joined);
    }
    Regex *regex = regex_retain(look_up(regexes, pattern));
    regex_release(recent->regex);
    return recent->regex = regex;
}
