// What the built-in functions remember between calls.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/memory.h"

#include <stdint.h>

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

typedef struct BuiltinState {
    uint64_t random_state;
    double random_seed;
    Buffer work[2]; // unlike rt->scratch, never an argument
    uint64_t index_clock;
    CharacterIndex indexes[CHARACTER_INDEXES];
} BuiltinState;

struct Runtime;
void builtins_start(struct Runtime *rt);
void builtins_free(struct Runtime *rt);
