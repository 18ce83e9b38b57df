// The built-in functions that take a regex: sub, gsub, gensub and match. All text is padded.
#pragma once

#include "runtime/regex/regex.h"
#include "runtime/value/context.h"

// sub and gsub. Returns how many matches were replaced. Neither text may lie in cx->scratch.
int64_t regex_substitute(Context *cx, Regex *regex, Text subject, Text replacement, bool global);

// The new text, if any were. It is in cx->scratch, unless the subject only lost bytes from its ends: what
// remains is then not copied, and cx->kept_start and kept_end say where it lies.
static inline Text regex_substitution(const Context *cx, Text subject) {
    return cx->scratch.length ? buffer_text(&cx->scratch) : text_slice(subject, cx->kept_start, cx->kept_end);
}

// `how` is a string that starts with "g" or "G", or the number of the one match to replace.
String *regex_gensub(Context *cx, Regex *regex, Text replacement, Value how, Text subject);

static inline int64_t regex_report_match(Context *cx, int64_t start, int64_t length) {
    special_store(cx, SPECIAL_RSTART, value_of_number((double)start));
    special_store(cx, SPECIAL_RLENGTH, value_of_number((double)length));
    return start;
}

int64_t regex_match_slowly(Context *cx, Text subject, Regex *regex);

// Sets RSTART and RLENGTH, in characters, and returns RSTART.
static inline int64_t regex_match(Context *cx, Text subject, Regex *regex) {
    return regex_rules_out(cx, regex, subject) ? regex_report_match(cx, 0, -1)
                                               : regex_match_slowly(cx, subject, regex);
}

// Also fills `groups` with the text of the match and of each group in it, and with `measures` their "start"
// and "length". The subject may be an element of that array.
int64_t regex_match_groups(Context *cx, Text subject, Regex *regex, Array *groups, bool measures);
