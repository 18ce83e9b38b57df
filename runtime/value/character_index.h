// What length() and substr() remember about long UTF-8 texts.
#pragma once

#include "runtime/base/memory.h"
#include "runtime/base/text.h"

// Where the characters of one long UTF-8 text lie. See characters.c.
typedef struct CharacterIndex {
    Text text;           // only compared: the bytes may be gone
    uint64_t generation; // of the record that the text is part of
    uint64_t last_used;
    size_t characters;
    size_t ascii;                             // how many leading characters are one byte each
    VECTOR(size_t) marks;                     // the offsets of evenly spaced characters after those
    size_t dropped_characters, dropped_bytes; // from the front, since `ascii` and `marks` were measured
    size_t cursor_character, cursor_offset;
} CharacterIndex;

enum { CHARACTER_INDEXES = 8 }; // how many long texts a loop can walk at once

typedef struct CharacterIndexes {
    const Text *record;                // $0, the one text outside a String that may have an index
    const uint64_t *record_generation; // changes whenever $0 does
    uint64_t clock;
    CharacterIndex indexes[CHARACTER_INDEXES];
} CharacterIndexes;
