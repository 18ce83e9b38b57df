// A required literal is a stretch of fixed width that every match of a regex contains, such as "error" in
// /error.*disk/. Text without it holds no match. A regex's literal filter and the reader's prefilter look for
// them with vector instructions, before any engine runs.
#pragma once

#include "runtime/base/word.h"
#include "runtime/regex/tree.h"

enum {
    LONGEST_REQUIRED = TEXT_PADDING, // the later bytes of a stretch are ignored
    MOST_REQUIRED = 6,               // and so are the later stretches of a regex
    LITERAL_PROBES = 3, // the bytes that a search tests first; testing more rejects little more text
};

// For each place, the bits that all the bytes allowed there have in common. That describes one byte exactly,
// and also a letter in either case; it describes the digits nearly. Past `length` both are zero.
typedef struct RequiredLiteral {
    char masks[LONGEST_REQUIRED], values[LONGEST_REQUIRED];
    size_t length;
} RequiredLiteral;

typedef struct RequiredLiterals {
    RequiredLiteral items[MOST_REQUIRED];
    bool before[MOST_REQUIRED][BYTE_VALUES]; // for each: the bytes that a match can have ahead of it
    size_t count;
} RequiredLiterals;

// A choice among alternatives gives no required literal, and neither does anything inside it.
RequiredLiterals required_literals_of(const Term *term);
RequiredLiteral required_literal_from(Text text);

// Whether the required literal lies at `bytes`, of which LONGEST_REQUIRED can be read.
static inline bool required_literal_is_at(const RequiredLiteral *literal, const char *bytes) {
    uint64_t differences = 0;
    for (size_t at = 0; at < LONGEST_REQUIRED; at += WORD_BYTES)
        differences |=
            (word_load(bytes + at) & word_load(literal->masks + at)) ^ word_load(literal->values + at);
    return !differences;
}
