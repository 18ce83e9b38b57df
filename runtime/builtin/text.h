// The built-in functions on strings that involve no regex. Every Text is padded, and may be a view of
// cx->scratch. The caller owns a String that is returned.
#pragma once

#include "runtime/value/characters.h"

// The position in characters of the first `part` in `text`, or 0. It follows IGNORECASE.
int64_t text_index(Context *cx, Text text, Text part);

// ord() and chr(), which work on bytes in every locale.
static inline int64_t character_code(Text text) {
    return text.length ? (unsigned char)text.bytes[0] : 0;
}

String *character_from_code(Heap *heap, double code);
