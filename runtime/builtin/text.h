// The built-in functions on strings that involve no regex. Every Text is padded, and may be a view of
// rt->scratch. The caller owns a String that is returned.
#pragma once

#include "runtime/builtin/characters.h"

// The position in characters of the first `part` in `text`, or 0. It follows IGNORECASE.
int64_t text_index(Runtime *rt, Text text, Text part);

String *text_to_lower(Runtime *rt, Text text);
String *text_to_upper(Runtime *rt, Text text);

// The order of the texts in lower case: negative, zero or positive.
READ_ONLY int text_compare_folded(Runtime *rt, Text left, Text right);

// ord() and chr(), which work on bytes in every locale.
static inline int64_t character_code(Text text) {
    return text.length ? (unsigned char)text.bytes[0] : 0;
}

String *character_from_code(Runtime *rt, double code);

// readfile(). On failure it sets ERRNO and returns "".
String *file_contents(Runtime *rt, Text name);
