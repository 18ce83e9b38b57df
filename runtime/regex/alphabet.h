// Characters that a regex cannot tell apart share a column of its DFA's table. A character is given its
// column when it is first met, so neither start-up nor the size of Unicode costs anything.
#pragma once

#include "runtime/regex/nfa.h"

enum {
    COLUMN_UNKNOWN, // of a byte not yet met, and in UTF-8 of every byte beyond ASCII
    COLUMN_EDGE,    // of the end of the text
    FIRST_CHARACTER_COLUMN,
    CODES_PER_PAGE = 256,
};

typedef struct ColumnSample {
    uint32_t code;   // the first character that was given the column
    uint32_t digest; // of the sets that hold it
} ColumnSample;

// All zeroes but for `tree`, which is borrowed, is an alphabet that has met nothing.
typedef struct Alphabet {
    const RegexTree *tree;
    uint32_t byte_columns[BYTE_VALUES];
    uint32_t **pages; // the columns of wide UTF-8 characters
    VECTOR(ColumnSample) samples;
} Alphabet;

void alphabet_free(Alphabet *alphabet);
uint32_t alphabet_column(Alphabet *alphabet, uint32_t code);

// Gives a column to each character of one byte that is like some character that has been met.
void alphabet_meet_similar_bytes(Alphabet *alphabet);

static inline size_t alphabet_column_count(const Alphabet *alphabet) {
    return FIRST_CHARACTER_COLUMN + alphabet->samples.count;
}

// A character of the column.
static inline uint32_t alphabet_sample(const Alphabet *alphabet, uint32_t column) {
    return alphabet->samples.items[column - FIRST_CHARACTER_COLUMN].code;
}
