// The built-in functions that take a regex: sub, gsub, gensub and match. All text is padded.
#pragma once

#include "runtime/regex/regex.h"

// sub and gsub. Returns how many matches were replaced; if any were, the new text is in cx->scratch,
// where neither the subject nor the replacement may lie.
int64_t regex_substitute(Context *cx, Regex *regex, Text subject, Text replacement, bool global);

// `how` is a string that starts with "g" or "G", or the number of the one match to replace.
String *regex_gensub(Context *cx, Regex *regex, Text replacement, Value how, Text subject);

// Sets RSTART and RLENGTH, in characters, and returns RSTART.
int64_t regex_match(Context *cx, Text subject, Regex *regex);

// Also fills `groups` with the text, "start" and "length" of the match and of each group in it.
// The subject may be an element of that array.
int64_t regex_match_groups(Context *cx, Text subject, Regex *regex, Array *groups);
