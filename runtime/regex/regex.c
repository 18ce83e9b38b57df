#include "runtime/regex/regex.h"

#include "runtime/regex/matcher.h"
#include "runtime/runtime.h"

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    // The cache holds a list of a thousand patterns that a program tries on each record, but a program that
    // makes a new pattern for each record does not grow without end.
    CACHE_BUCKETS = 256,
    CACHE_BUCKET_SIZE = 8,
    CACHE_SIZE = CACHE_BUCKETS * CACHE_BUCKET_SIZE,
    CACHE_PATTERN_BYTES = 256 << 10, // besides room for two of the longest pattern

    SHOWN_CHARACTERS = 80, // of a pattern, in a message
};

struct Regex {
    size_t references;
    Matcher *matchers[2]; // by IGNORECASE; made on first use
    uint64_t hash;        // if it is cached
    size_t length;
    char pattern[];
};

const char *regex_syntax_error(Text pattern, bool posix, bool utf8) {
    RegexTree tree;
    const char *error = regex_parse(&tree, pattern, (RegexOptions){.posix = posix, .utf8 = utf8});
    arena_free(&tree.arena);
    return error;
}

Regex *regex_new(Runtime *rt, Text pattern) {
    const char *error = regex_syntax_error(pattern, rt->settings.posix, rt->settings.utf8);
    if (error) {
        Text shown = text_slice(pattern, 0, utf8_skip(pattern, SHOWN_CHARACTERS));
        runtime_fail(rt, "invalid regex /%.*s%s/: %s", TEXT_ARGUMENTS(shown),
                     shown.length < pattern.length ? "..." : "", error);
    }
    Regex *regex = memory_allocate(sizeof *regex + pattern.length);
    *regex = (Regex){.references = 1, .length = pattern.length};
    memcpy(regex->pattern, pattern.bytes, pattern.length);
    return regex;
}

bool regex_is_empty(const Regex *regex) {
    return regex->length == 0;
}

Regex *regex_retain(Regex *regex) {
    regex->references++;
    return regex;
}

void regex_release(Runtime *rt, Regex *regex) {
    (void)rt;
    if (!regex || --regex->references)
        return;
    matcher_free(regex->matchers[false]);
    matcher_free(regex->matchers[true]);
    free(regex);
}

static Text pattern_of(const Regex *regex) {
    return (Text){regex->pattern, regex->length};
}

void regexes_free(Runtime *rt) {
    for (size_t i = 0; rt->regexes.cache && i < CACHE_SIZE; i++)
        regex_release(rt, rt->regexes.cache[i]);
    free((void *)rt->regexes.cache);
    rt->regexes = (RegexState){0};
}

// A bucket fills from its start. In a full one the victim is as good as random, which still keeps most of a
// list that is a little too long, where dropping the oldest would keep none.
COLD static Regex *add_to_cache(Runtime *rt, Text pattern, uint64_t hash) {
    RegexState *state = &rt->regexes;
    Regex *regex = regex_new(rt, pattern);
    regex->hash = hash;
    if (state->cached_bytes > CACHE_PATTERN_BYTES + 2 * state->longest_cached)
        regexes_free(rt);
    if (!state->cache)
        state->cache = (Regex **)memory_allocate_zeroed(CACHE_SIZE, sizeof *state->cache);

    Regex **bucket = state->cache + hash % CACHE_BUCKETS * CACHE_BUCKET_SIZE;
    size_t place = 0;
    while (place < CACHE_BUCKET_SIZE && bucket[place])
        place++;
    if (place == CACHE_BUCKET_SIZE) {
        place = state->evictions++ % CACHE_BUCKET_SIZE;
        state->cached_bytes -= bucket[place]->length;
        regex_release(rt, bucket[place]);
    }
    state->cached_bytes += pattern.length;
    if (state->longest_cached < pattern.length)
        state->longest_cached = pattern.length;
    return bucket[place] = regex;
}

NOINLINE static Regex *look_up(Runtime *rt, Text pattern) {
    uint64_t hash = XXH3_64bits(pattern.bytes, pattern.length);
    if (rt->regexes.cache) {
        Regex **bucket = rt->regexes.cache + hash % CACHE_BUCKETS * CACHE_BUCKET_SIZE;
        for (size_t place = 0; place < CACHE_BUCKET_SIZE && bucket[place]; place++)
            if (bucket[place]->hash == hash && text_equal(pattern_of(bucket[place]), pattern))
                return bucket[place];
    }
    return add_to_cache(rt, pattern, hash);
}

Regex *regex_cached(Runtime *rt, Text pattern) {
    if (!rt->regexes.latest || !text_equal(pattern_of(rt->regexes.latest), pattern))
        rt->regexes.latest = look_up(rt, pattern);
    return rt->regexes.latest;
}

Matcher *regex_matcher(Runtime *rt, Regex *regex) {
    Matcher **matcher = &regex->matchers[rt->ignore_case];
    if (UNLIKELY(!*matcher))
        *matcher = matcher_new(pattern_of(regex),
                               (RegexOptions){rt->settings.posix, rt->settings.utf8, rt->ignore_case});
    return *matcher;
}

bool regex_matches(Runtime *rt, Regex *regex, Text subject) {
    return matcher_matches(regex_matcher(rt, regex), subject);
}

bool regex_find(Runtime *rt, Regex *regex, Text subject, size_t from, Span *match) {
    return matcher_find(regex_matcher(rt, regex), subject, from, match);
}

RegexOutcome regex_find_partial(Runtime *rt, Regex *regex, Text subject, size_t from, bool at_start,
                                bool at_end, Span *match) {
    return matcher_find_partial(regex_matcher(rt, regex), subject, from, at_start, at_end, match);
}

const ByteSet *regex_as_class(Runtime *rt, Regex *regex, bool *repeated) {
    const Matcher *matcher = regex_matcher(rt, regex);
    if (matcher->strategy != STRATEGY_BYTE_CLASS)
        return NULL;
    *repeated = matcher->class.repeated;
    return &matcher->class.bytes;
}
