// Long strings, which share their bytes.
//
// A long string is a view of a block. A substring is another view of the same block. A block has spare room
// at both ends, so a string whose view reaches the end of the bytes in use can be extended by writing there,
// which no other view can see. That makes `s = s x`, `s = x s` and `s = substr(s, 2)` take amortised
// constant time, whoever else holds `s` and however the result gets back into it.
//
// string.h is the interface to strings of any length. This header is for the rest of runtime/value.
#pragma once

#include "runtime/value/character_index.h"
#include "runtime/value/heap.h"

struct StringBlock {
    size_t references; // the strings that view it
    size_t capacity;   // 0 if the bytes in use are borrowed, and lie elsewhere
    Text used;         // holds every view, and does not change while one sees it
    size_t copied;     // how many bytes of substrings were too small a share of the block to keep it alive
    bool grew_at_front, grew_at_back; // this block, or one that it was copied from
    CharacterIndex index;
    char bytes[];
};

static inline StringBlock *string_block(const String *string) {
    return string_view(string)->block;
}

// A string in a block of its own, whose bytes the caller fills.
String *long_string_allocate(Heap *heap, size_t length);
void long_string_release_block(const String *string);

// A string for long, padded `text`, which is not copied: it must outlast the string and every part of that.
String *long_string_borrow(Heap *heap, Text text);

// A string for a long `part` of a long string.
String *long_string_part(Heap *heap, const String *whole, Text part);

// Takes `string`, of any length, and returns it between `front` and padded `back`, which must make it long.
// They may be parts of it.
String *long_string_extend(Heap *heap, String *string, Text front, Text back);
String *long_string_append(Heap *heap, String *string, Text back); // with no front
