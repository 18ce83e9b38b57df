// A clue is a stretch of fixed width that every match of a regex contains, such as "error" in /error.*disk/.
// Text without it holds no match.
// The sieve and the reader's prefilter look for clues with vector instructions, before any engine runs.
#pragma once

#include "runtime/base/word.h"
#include "runtime/regex/tree.h"

enum {
    LONGEST_CLUE = TEXT_PADDING, // the later bytes of a stretch are ignored
    MOST_CLUES = 6,              // and so are the later stretches of a regex
    CLUE_PROBES = 3,             // the bytes that a search tests first; testing more rejects little more text
};

// For each place, the bits that all the bytes allowed there have in common. That describes one byte exactly,
// and also a letter in either case; it describes the digits nearly. Past `length` both are zero.
typedef struct Clue {
    char masks[LONGEST_CLUE], values[LONGEST_CLUE];
    size_t length;
} Clue;

typedef struct Clues {
    Clue items[MOST_CLUES];
    size_t count;
} Clues;

// A choice among alternatives gives no clue, and neither does anything inside it.
Clues clues_of_term(const Term *term);
Clue clue_of_text(Text text);

// Whether the clue lies at `bytes`, of which LONGEST_CLUE can be read.
static inline bool clue_is_at(const Clue *clue, const char *bytes) {
    uint64_t differences = 0;
    for (size_t at = 0; at < LONGEST_CLUE; at += WORD_BYTES)
        differences |= (word_load(bytes + at) & word_load(clue->masks + at)) ^ word_load(clue->values + at);
    return !differences;
}
