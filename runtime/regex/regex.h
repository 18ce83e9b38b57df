// awk's regular expressions: POSIX EREs with awk's escapes and gawk's operators, matched leftmost-longest
// but for `*?` and its like (see shortest.h).
//
// A Regex is reference counted and is compiled when it is first matched. Matching never fails, and follows
// the IGNORECASE of that moment. Subjects are padded text, and offsets into them lie between characters.
#pragma once

#include "runtime/base/byte_set.h"
#include "runtime/regex/char_set.h"
#include "runtime/regex/span.h"
#include "runtime/regex/state.h"
#include "runtime/value/context.h"

// What is known of the subjects that start with some byte.
typedef enum Answer {
    ANSWER_UNKNOWN,
    ANSWER_NO,    // the byte alone does not match
    ANSWER_YES,   // it does
    ANSWER_NEVER, // none of them matches
} Answer;

struct Regex {
    uint8_t answers[2][BYTE_VALUES]; // by IGNORECASE: an Answer for each first byte
    struct Matcher *matchers[2];     // likewise; made on first use
    size_t references;
    char unknown_escape; // see RegexSyntax
    size_t length;
    char pattern[]; // padded
};

typedef struct RegexSyntax {
    const char *error;   // NULL, or a static message that says what is wrong
    char unknown_escape; // the first letter or digit whose backslash means nothing, as in Perl's `\d`; or 0
} RegexSyntax;

// The pattern needs no padding.
RegexSyntax regex_check_syntax(Text pattern, bool posix, bool utf8);

// The warning for an unknown escape, valid until the next call. NULL for 0, or if that one has had its
// warning.
const char *regex_escape_warning(EscapeWarnings *warnings, char escape);

// The caller owns the result. Bad syntax is fatal. The pattern is copied, and needs no padding.
Regex *regex_new(Context *cx, Text pattern);
Regex *regex_retain(Regex *regex);
void regex_release(Regex *regex); // of NULL too

static inline Text regex_pattern(const Regex *regex) {
    return (Text){regex->pattern, regex->length};
}

// Whether a valid pattern is ASCII text after `^` or before `$`, and so means the same in every locale unless
// IGNORECASE is set. It is then stored, with its text in the arena.
bool regex_as_anchored_literal(Text pattern, bool posix, Arena *arena, LiteralPattern *literal);

// Whether the pattern has no bytes, which as a separator means a field for each character.
bool regex_is_empty(const Regex *regex);

bool regex_search(Context *cx, Regex *regex, Text subject);
COLD bool regex_learn_answer(Context *cx, Regex *regex, Text subject);

// A quick test that turns away most subjects, for a regex that starts with `^`. False proves nothing.
static inline bool regex_rules_out(const Context *cx, const Regex *regex, Text subject) {
    return subject.length && regex->answers[cx->ignore_case][(unsigned char)subject.bytes[0]] == ANSWER_NEVER;
}

// Parsers written in awk often match one character at a time, so the answer for each byte is cached.
static inline bool regex_matches(Context *cx, Regex *regex, Text subject) {
    if (subject.length != 1)
        return !regex_rules_out(cx, regex, subject) && regex_search(cx, regex, subject);
    Answer answer = regex->answers[cx->ignore_case][(unsigned char)subject.bytes[0]];
    return answer == ANSWER_UNKNOWN ? regex_learn_answer(cx, regex, subject) : answer == ANSWER_YES;
}

// The leftmost-longest match, perhaps empty, that starts at or after `from`, which is at most the length.
// `^` matches only at offset 0, and word boundaries see the text before `from`.
bool regex_find(Context *cx, Regex *regex, Text subject, size_t from, Span *match);

// Like regex_find, for non-empty matches only, in a part of the input: `at_start` says that `^` matches at
// offset 0, and `at_end` that nothing follows. The answer is REGEX_NONE only if `at_end`, and
// REGEX_NEEDS_MORE only if not; the search is then to be repeated from match->start, with more text.
RegexOutcome regex_find_partial(Context *cx, Regex *regex, Text subject, size_t from, bool at_start,
                                bool at_end, Span *match);

// If a match is any one byte of a set, or (`*repeated`) any run of them, that set; otherwise NULL.
// It lives as long as the regex, and is right until IGNORECASE changes.
const ByteSet *regex_as_class(Context *cx, Regex *regex, bool *repeated);

// What a pattern means at this moment.
RegexOptions regex_options(const Context *cx);

COLD struct Matcher *regex_make_matcher(const Context *cx, Regex *regex);

// The compiled form for the present IGNORECASE (see matcher.h). It lives as long as the regex.
static inline struct Matcher *regex_matcher(const Context *cx, Regex *regex) {
    struct Matcher *matcher = regex->matchers[cx->ignore_case];
    return LIKELY(matcher) ? matcher : regex_make_matcher(cx, regex);
}
