#include "runtime/regex/substitute.h"

#include "runtime/array/element.h"
#include "runtime/base/ascii.h"
#include "runtime/regex/matcher.h"
#include "runtime/value/characters.h"
#include "runtime/value/convert.h"
#include "runtime/value/number.h"

// What a backslash means in a replacement. `&` is always the match, and `\&` an ampersand.
typedef enum Backslashes {
    BACKSLASHES_GAWK,   // `\\` is one backslash only before `&`, `\&` or `\\`
    BACKSLASHES_POSIX,  // `\\` is always one backslash
    BACKSLASHES_GENSUB, // `\0` to `\9` are groups, and any other character is itself
} Backslashes;

enum {
    EVERY_MATCH = 0,
    WINDOW = 64, // the bytes whose membership of a class fills a word
};

typedef struct Substitution {
    Matcher *matcher;
    Text subject, replacement;
    Backslashes backslashes;
    int64_t which; // the match to replace, from 1, or EVERY_MATCH
    Buffer *out;
    Span kept; // the part of the subject that is the whole result so far, while `out` is empty
} Substitution;

// The offset of the first `&` or backslash from `from` on, or the length.
static size_t find_special(Text replacement, size_t from) {
    while (from < replacement.length && replacement.bytes[from] != '&' && replacement.bytes[from] != '\\')
        from++;
    return from;
}

static inline void append_span(const Substitution *job, Span span) {
    buffer_append(job->out, text_slice(job->subject, span.start, span.end));
}

// Passes on a part of the subject that lies between matches.
static inline void keep_span(Substitution *job, Span span) {
    if (job->replacement.length || job->out->length) {
        append_span(job, span);
    } else if (job->kept.start == job->kept.end) {
        job->kept = span;
    } else if (span.start != span.end) {
        append_span(job, job->kept);
        append_span(job, span);
    }
}

// `groups` is NULL until the first group of a match is asked for.
static void append_group(const Substitution *job, uint32_t number, Span match, const Span **groups) {
    if (number > job->matcher->tree.group_count)
        return;
    if (number && !*groups)
        *groups = matcher_groups(job->matcher, job->subject, match);
    Span group = number ? (*groups)[number] : match;
    if (group.start != NO_OFFSET)
        append_span(job, group);
}

// Appends what the backslash at the start of `rest` stands for, and returns how many bytes that took.
static size_t append_escape(const Substitution *job, Text rest) {
    bool quotes = text_starts_with(rest, "\\&");
    switch (job->backslashes) {
    case BACKSLASHES_GAWK:
        if (text_starts_with(rest, "\\\\\\\\")) {
            buffer_append(job->out, text_slice(rest, 0, 2));
            return 4;
        }
        quotes |= text_starts_with(rest, "\\\\&") || text_starts_with(rest, "\\\\\\&");
        break;
    case BACKSLASHES_POSIX: quotes |= text_starts_with(rest, "\\\\"); break;
    case BACKSLASHES_GENSUB: quotes = rest.length > 1; break;
    }
    buffer_append_byte(job->out, rest.bytes[quotes]);
    return 1 + (size_t)quotes;
}

static void append_replacement(const Substitution *job, Text text, Span match) {
    const Span *groups = NULL;
    for (size_t at = 0; at < text.length;) {
        size_t special = find_special(text, at);
        if (special > at) {
            buffer_append(job->out, text_slice(text, at, special));
            at = special;
        } else if (text.bytes[at] == '&') {
            append_span(job, match);
            at++;
        } else if (job->backslashes == BACKSLASHES_GENSUB && at + 1 < text.length &&
                   ascii_is_digit(text.bytes[at + 1])) {
            append_group(job, (uint32_t)(text.bytes[at + 1] - '0'), match, &groups);
            at += 2;
        } else {
            at += append_escape(job, text_slice(text, at, text.length));
        }
    }
}

// Replacing every match passes over an empty one that touches the match before it. gawk counts that one
// when it looks for a match by number, and so does this.
static int64_t replace_matches(Substitution *job, size_t first_special, Span match) {
    Text subject = job->subject;
    Text before = text_slice(job->replacement, 0, first_special);
    Text rest = text_slice(job->replacement, first_special, job->replacement.length);
    bool only_surrounds = rest.length && rest.bytes[0] == '&' && find_special(rest, 1) == rest.length;
    int64_t seen = 0;
    int64_t replaced = 0;
    size_t copied = 0;
    for (bool found = true; found;) {
        bool touches = replaced && match.end == copied;
        if (job->which == EVERY_MATCH ? !touches : ++seen == job->which) {
            keep_span(job, (Span){copied, match.start});
            buffer_append(job->out, before);
            if (only_surrounds) {
                append_span(job, match);
                buffer_append(job->out, text_slice(rest, 1, rest.length));
            } else if (rest.length) {
                append_replacement(job, rest, match);
            }
            copied = match.end;
            replaced++;
        }
        bool empty = match.start == match.end;
        if ((replaced && job->which != EVERY_MATCH) || (empty && match.end == subject.length))
            break;
        size_t from = match.end + (empty ? character_at(subject, match.end, job->matcher->utf8).length : 0);
        found = matcher_find(job->matcher, subject, from, &match);
    }
    if (replaced)
        keep_span(job, (Span){copied, subject.length});
    return replaced;
}

static ALWAYS_INLINE uint64_t window_members(const ByteSet *set, Text window) {
    uint64_t members = 0;
    for (size_t at = 0; at < window.length; at += BYTE_BLOCK)
        members |= (uint64_t)byte_set_mask(set, window.bytes + at, window.length - at) << at;
    return members & ~0ULL >> (WINDOW - window.length);
}

static char *put(char *to, Text text) {
    text_copy_padded(to, text);
    return to + text.length;
}

// Replaces every match of a byte class with short, plain text, or only counts them if `out` is NULL. The
// matches in a window are read off a mask, so that finding one takes no branch.
static ALWAYS_INLINE int64_t replace_class(const ClassPattern *class, Text subject, Text replacement,
                                           Buffer *out) {
    bool repeated = class->repeated;
    int64_t replaced = 0;
    bool in_run = false;
    for (size_t base = 0; base < subject.length; base += WINDOW) {
        Text window = text_slice(subject, base, smaller(base + WINDOW, subject.length));
        uint64_t members = window_members(&class->bytes, window);
        uint64_t firsts = repeated ? members & ~(members << 1 | in_run) : members;
        uint64_t lasts = repeated ? members & ~(members >> 1) : members;
        bool continues_run = in_run && members & 1;
        in_run = repeated && members >> (WINDOW - 1);
        if (!out) {
            replaced += __builtin_popcountll(firsts);
            continue;
        }
        size_t done = 0;
        if (continues_run) {
            done = (size_t)__builtin_ctzll(lasts) + 1;
            lasts &= lasts - 1;
        }
        char *to = buffer_reserve(out, WINDOW * (1 + replacement.length));
        for (; firsts; firsts &= firsts - 1, lasts &= lasts - 1, replaced++) {
            to = put(to, text_slice(window, done, (size_t)__builtin_ctzll(firsts)));
            to = put(to, replacement);
            done = (size_t)__builtin_ctzll(lasts) + 1;
        }
        to = put(to, text_slice(window, done, window.length));
        out->length = (size_t)(to - out->bytes);
    }
    return replaced;
}

// The result is all of the subject from `start` to `end`, unless the buffer that is returned is filled.
static Buffer *start_result(Context *cx, size_t start, size_t end) {
    cx->kept_start = start;
    cx->kept_end = end;
    return buffer_clear(&cx->scratch);
}

// `first` is the first match.
static NOINLINE int64_t substitute(Context *cx, Substitution *job, Span first) {
    job->out = buffer_clear(&cx->scratch);
    int64_t replaced = replace_matches(job, find_special(job->replacement, 0), first);
    cx->kept_start = job->kept.start;
    cx->kept_end = job->kept.end;
    return replaced;
}

// sub() with plain text, which most often cuts off one end of the subject.
static void replace_span(Context *cx, Text subject, Span match, Text replacement) {
    if (!replacement.length && match.start == 0) {
        start_result(cx, match.end, subject.length);
    } else if (!replacement.length && match.end == subject.length) {
        start_result(cx, 0, match.start);
    } else {
        Buffer *out = start_result(cx, 0, 0);
        buffer_append(out, text_slice(subject, 0, match.start));
        buffer_append(out, replacement);
        buffer_append(out, text_slice(subject, match.end, subject.length));
    }
}

static bool is_plain(Text replacement) {
    return find_special(replacement, 0) == replacement.length;
}

int64_t regex_substitute(Context *cx, Regex *regex, Text subject, Text replacement, bool global) {
    if (regex_rules_out(cx, regex, subject))
        return 0;
    Matcher *matcher = regex_matcher(cx, regex);
    if (global && matcher->strategy == STRATEGY_BYTE_CLASS && replacement.length <= TEXT_PADDING) {
        const ClassPattern *class = &matcher->class;
        if (text_is(replacement, "&")) {
            start_result(cx, 0, subject.length);
            return replace_class(class, subject, replacement, NULL);
        }
        if (subject.length > BYTE_BLOCK && class_find(class, subject, 0) == subject.length)
            return 0;
        if (is_plain(replacement))
            return replace_class(class, subject, replacement, start_result(cx, 0, 0));
    }
    Span first;
    if (!matcher_find(matcher, subject, 0, &first))
        return 0;
    if (!global && is_plain(replacement)) {
        replace_span(cx, subject, first, replacement);
        return 1;
    }
    Substitution job = {
        .matcher = matcher,
        .subject = subject,
        .replacement = replacement,
        .backslashes = cx->settings.posix ? BACKSLASHES_POSIX : BACKSLASHES_GAWK,
        .which = global ? EVERY_MATCH : 1,
    };
    return substitute(cx, &job, first);
}

static int64_t which_match(Context *cx, Value how) {
    if (value_holds_string(how)) {
        Text text = string_text(value_as_string(how));
        if (text_starts_with(text, "g") || text_starts_with(text, "G"))
            return EVERY_MATCH;
    }
    double number = value_to_number(cx, how);
    if (number >= 1)
        return number < (double)EXACT_INTEGER_LIMIT ? (int64_t)number : EXACT_INTEGER_LIMIT;
    report_warning(&cx->reporter,
                   "gensub's third argument is neither \"g\" nor a number from 1; replacing the first match");
    return 1;
}

String *regex_gensub(Context *cx, Regex *regex, Text replacement, Value how, Text subject) {
    int64_t which = which_match(cx, how);
    if (which == EVERY_MATCH && is_plain(replacement)) {
        bool replaced = regex_substitute(cx, regex, subject, replacement, true);
        return string_from_text(&cx->heap, replaced ? regex_substitution(cx, subject) : subject);
    }
    Substitution job = {
        .matcher = regex_matcher(cx, regex),
        .subject = subject,
        .replacement = replacement,
        .backslashes = BACKSLASHES_GENSUB,
        .which = which,
    };
    Span first;
    bool replaced = matcher_find(job.matcher, subject, 0, &first) && substitute(cx, &job, first);
    return string_from_text(&cx->heap, replaced ? regex_substitution(cx, subject) : subject);
}

static int64_t count_characters(const Context *cx, Text text, size_t start, size_t end) {
    return (int64_t)(cx->settings.utf8 ? characters_count(text_slice(text, start, end)) : end - start);
}

// Sets RSTART and RLENGTH, and returns RSTART.
static ALWAYS_INLINE int64_t find_and_report(Context *cx, Matcher *matcher, Text subject, Span *match) {
    if (!matcher_find(matcher, subject, 0, match))
        return regex_report_match(cx, 0, -1);
    int64_t end =
        text_is_single_byte(cx, subject) ? (int64_t)match->end : count_characters(cx, subject, 0, match->end);
    int64_t length = end == (int64_t)match->end ? end - (int64_t)match->start
                                                : count_characters(cx, subject, match->start, match->end);
    return regex_report_match(cx, end - length + 1, length);
}

int64_t regex_match_slowly(Context *cx, Text subject, Regex *regex) {
    Span match;
    return find_and_report(cx, regex_matcher(cx, regex), subject, &match);
}

// array[group, measure] = amount
static void store_measure(Context *cx, Array *array, int64_t group, Text measure, int64_t amount) {
    Buffer *key = buffer_clear(&cx->scratch);
    integer_append(key, group);
    buffer_append(key, special_text(cx, SPECIAL_SUBSEP));
    buffer_append(key, measure);
    cell_assign(&cx->heap, element_text(cx, array, buffer_text(key)), value_of_number((double)amount));
}

int64_t regex_match_groups(Context *cx, Text subject, Regex *regex, Array *groups, bool measures) {
    Matcher *matcher = regex_matcher(cx, regex);
    Span match;
    int64_t start = find_and_report(cx, matcher, subject, &match);
    if (!start) {
        array_clear(&cx->heap, groups);
        return 0;
    }
    const Span *spans = matcher_groups(matcher, subject, match);
    // Clearing the array may free the subject.
    String *kept = string_from_text(&cx->heap, text_slice(subject, match.start, match.end));
    Text matched = string_text(kept);
    array_clear(&cx->heap, groups);

    for (int64_t group = 0; group <= matcher->tree.group_count; group++) {
        if (spans[group].start == NO_OFFSET)
            continue;
        Span span = {spans[group].start - match.start, spans[group].end - match.start};
        Value text = value_from_input(cx, text_slice(matched, span.start, span.end));
        cell_assign(&cx->heap, element_integer(cx, groups, group), text);
        if (!measures)
            continue;
        store_measure(cx, groups, group, TEXT_LITERAL("start"),
                      start + count_characters(cx, matched, 0, span.start));
        store_measure(cx, groups, group, TEXT_LITERAL("length"),
                      count_characters(cx, matched, span.start, span.end));
    }
    string_release(&cx->heap, kept);
    return start;
}
