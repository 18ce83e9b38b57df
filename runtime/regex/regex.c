#include "runtime/regex/regex.h"

#include "runtime/base/ascii.h"
#include "runtime/regex/matcher.h"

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

RegexSyntax regex_check_syntax(Text pattern, bool posix, bool utf8) {
    RegexTree tree;
    const char *error = regex_parse(&tree, pattern, (RegexOptions){.posix = posix, .utf8 = utf8});
    arena_free(&tree.arena);
    return (RegexSyntax){error, tree.unknown_escape};
}

const char *regex_escape_warning(EscapeWarnings *warnings, char escape) {
    uint64_t bit = 1ULL << (ascii_is_digit(escape) ? 0 : escape % 64);
    if (!escape || (warnings->given & bit))
        return NULL;
    warnings->given |= bit;
    const char *advice = "";
    if (escape == 'd' || escape == 'D')
        advice = escape == 'd' ? "; a digit is [0-9]" : "; anything but a digit is [^0-9]";
    snprintf(warnings->message, sizeof warnings->message,
             "`\\%c` means nothing here in an awk regex, and matches `%c`%s", escape, escape, advice);
    return warnings->message;
}

Regex *regex_new(Context *cx, Text pattern) {
    RegexSyntax syntax = regex_check_syntax(pattern, cx->settings.posix, cx->settings.utf8);
    const char *error = syntax.error;
    if (error) {
        Text shown = text_slice(pattern, 0, utf8_skip(pattern, SHOWN_CHARACTERS));
        report_fatal(&cx->reporter, "invalid regex /%.*s%s/: %s", TEXT_ARGUMENTS(shown),
                     shown.length < pattern.length ? "..." : "", error);
    }
    Regex *regex = memory_allocate(sizeof *regex + pattern.length);
    *regex = (Regex){.references = 1, .unknown_escape = syntax.unknown_escape, .length = pattern.length};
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

void regex_release(Regex *regex) {
    if (!regex || --regex->references)
        return;
    matcher_free(regex->matchers[false]);
    matcher_free(regex->matchers[true]);
    free(regex);
}

static Text pattern_of(const Regex *regex) {
    return (Text){regex->pattern, regex->length};
}

void regexes_free(RegexCache *regexes) {
    for (size_t i = 0; regexes->cache && i < CACHE_SIZE; i++)
        regex_release(regexes->cache[i]);
    free((void *)regexes->cache);
    *regexes = (RegexCache){.cx = regexes->cx, .warnings = regexes->warnings};
}

// A bucket fills from its start. In a full one the victim is as good as random, which still keeps most of a
// list that is a little too long, where dropping the oldest would keep none.
COLD static Regex *add_to_cache(RegexCache *regexes, Text pattern, uint64_t hash) {
    Regex *regex = regex_new(regexes->cx, pattern);
    regex->hash = hash;
    const char *warning = regex_escape_warning(&regexes->warnings, regex->unknown_escape);
    if (warning)
        report_warning(&regexes->cx->reporter, "%s", warning);
    if (regexes->cached_bytes > CACHE_PATTERN_BYTES + 2 * regexes->longest_cached)
        regexes_free(regexes);
    if (!regexes->cache)
        regexes->cache = (Regex **)memory_allocate_zeroed(CACHE_SIZE, sizeof *regexes->cache);

    Regex **bucket = regexes->cache + hash % CACHE_BUCKETS * CACHE_BUCKET_SIZE;
    size_t place = 0;
    while (place < CACHE_BUCKET_SIZE && bucket[place])
        place++;
    if (place == CACHE_BUCKET_SIZE) {
        place = regexes->evictions++ % CACHE_BUCKET_SIZE;
        regexes->cached_bytes -= bucket[place]->length;
        regex_release(bucket[place]);
    }
    regexes->cached_bytes += pattern.length;
    if (regexes->longest_cached < pattern.length)
        regexes->longest_cached = pattern.length;
    return bucket[place] = regex;
}

NOINLINE static Regex *look_up(RegexCache *regexes, Text pattern) {
    uint64_t hash = XXH3_64bits(pattern.bytes, pattern.length);
    if (regexes->cache) {
        Regex **bucket = regexes->cache + hash % CACHE_BUCKETS * CACHE_BUCKET_SIZE;
        for (size_t place = 0; place < CACHE_BUCKET_SIZE && bucket[place]; place++)
            if (bucket[place]->hash == hash && text_equal(pattern_of(bucket[place]), pattern))
                return bucket[place];
    }
    return add_to_cache(regexes, pattern, hash);
}

Regex *regex_cached(RegexCache *regexes, Text pattern) {
    if (!regexes->latest || !text_equal(pattern_of(regexes->latest), pattern))
        regexes->latest = look_up(regexes, pattern);
    return regexes->latest;
}

RegexOptions regex_options(const Context *cx) {
    return (RegexOptions){cx->settings.posix, cx->settings.utf8, cx->ignore_case, cx->settings.eight_bit};
}

Matcher *regex_make_matcher(const Context *cx, Regex *regex) {
    return regex->matchers[cx->ignore_case] = matcher_new(pattern_of(regex), regex_options(cx));
}

bool regex_learn_answer(Context *cx, Regex *regex, Text subject) {
    bool matches = regex_search(cx, regex, subject);
    regex->answers[cx->ignore_case][(unsigned char)subject.bytes[0]] = matches ? ANSWER_YES : ANSWER_NO;
    return matches;
}

bool regex_search(Context *cx, Regex *regex, Text subject) {
    return matcher_matches(regex_matcher(cx, regex), subject);
}

bool regex_find(Context *cx, Regex *regex, Text subject, size_t from, Span *match) {
    return matcher_find(regex_matcher(cx, regex), subject, from, match);
}

RegexOutcome regex_find_partial(Context *cx, Regex *regex, Text subject, size_t from, bool at_start,
                                bool at_end, Span *match) {
    return matcher_find_partial(regex_matcher(cx, regex), subject, from, at_start, at_end, match);
}

const ByteSet *regex_as_class(Context *cx, Regex *regex, bool *repeated) {
    const Matcher *matcher = regex_matcher(cx, regex);
    if (matcher->strategy != STRATEGY_BYTE_CLASS)
        return NULL;
    *repeated = matcher->class.repeated;
    return &matcher->class.bytes;
}
