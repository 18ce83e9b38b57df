// Where the characters of a long UTF-8 text lie. Without an index, finding the nth character means walking
// from the start, and a loop over the text is quadratic.
//
// An index covers one run of bytes, such as a record or the block that long strings share, and answers for
// any part of it. The run may grow or shrink at either end, which costs time in step with the change.
#pragma once

#include "runtime/base/text.h"
#include "runtime/base/utf8.h"

enum {
    MARK_SPACING = 64, // bytes: the longest walk, against an eighth of a byte of memory for each
    SHORTEST_INDEXED = MARK_SPACING + 2 * UTF8_MAX_BYTES, // a text this long has a mark clear of both ends
};

// All zeroes is an index that has yet to be reset.
typedef struct CharacterIndex {
    const char *origin; // mark n lies n * MARK_SPACING bytes after this
    Text covered;
    bool has_marks;  // ASCII needs none
    size_t *ranks;   // by mark: how many characters start before it, from an arbitrary zero
    size_t capacity; // of `ranks`

    // The part that was asked about last, and the last character found in it.
    Text part;
    size_t part_rank, part_characters;
    size_t cursor_character, cursor_offset;
} CharacterIndex;

// Forgets everything. The texts to come lie at or after `origin`.
void character_index_reset(CharacterIndex *index, const char *origin);
void character_index_free(CharacterIndex *index);

// Forgets the bytes outside `kept`, which may then change.
void character_index_trim(CharacterIndex *index, Text kept);

void character_index_measure(CharacterIndex *index, Text whole, Text part);

// Prepares to answer for `part` of `whole`, and sets `part_characters`. Both are padded, and the part has at
// least SHORTEST_INDEXED bytes.
static inline void character_index_select(CharacterIndex *index, Text whole, Text part) {
    if (index->part.bytes != part.bytes || index->part.length != part.length)
        character_index_measure(index, whole, part);
}

// The offset in the selected part of a character, counted from 0, or the part's length.
size_t character_index_seek(CharacterIndex *index, size_t character);

enum { SHORT_STRING_INDEXES = 8 }; // how many short strings a loop can walk at once

// The indexes of the texts that have no room for one of their own.
typedef struct CharacterIndexes {
    const Text *record;                // $0, the one text outside a String that may have an index
    const uint64_t *record_generation; // changes whenever $0 gets new bytes
    uint64_t indexed_generation;       // the one that the next two describe
    Text ascii_record;                 // $0 if it is ASCII, and otherwise empty
    CharacterIndex of_record;
    CharacterIndex of_strings[SHORT_STRING_INDEXES]; // given out in turn
    unsigned given;
} CharacterIndexes;

void character_indexes_free(CharacterIndexes *indexes);
