#include "runtime/builtin/text.h"

#include "runtime/base/find.h"
#include "runtime/base/size.h"
#include "runtime/base/utf8.h"
#include "runtime/value/case.h"
#include "runtime/value/string.h"

#include <math.h>

// Equal bytes are equal characters unless `part` starts or ends with a piece of one.
static int64_t find_characters(Text text, Text part) {
    for (size_t at = 0;; at++) {
        const char *found = text_find(text_slice(text, at, text.length), part);
        if (!found)
            return 0;
        at = (size_t)(found - text.bytes);
        if (!utf8_splits_character(text, at) && !utf8_splits_character(text, at + part.length))
            return (int64_t)characters_count(text_slice(text, 0, at)) + 1;
    }
}

static inline int64_t find_position(const Context *cx, Text text, Text part) {
    if (cx->settings.utf8)
        return find_characters(text, part);
    const char *found = text_find(text, part);
    return found ? found - text.bytes + 1 : 0;
}

// Folds ever longer prefixes of the text, so that the cost follows the position of the match.
static NOINLINE int64_t find_ignoring_case(Context *cx, Text text, Text part) {
    enum { FIRST_PREFIX = 256, GROWTH = 4 };
    part = text_fold(cx, &cx->work[1], part);
    for (size_t reach = FIRST_PREFIX + part.length;; reach *= GROWTH) {
        size_t end = smaller(reach, text.length);
        while (cx->settings.utf8 && utf8_splits_character(text, end))
            end++;
        int64_t position = find_position(cx, text_fold(cx, &cx->work[0], text_slice(text, 0, end)), part);
        if (position || end == text.length)
            return position;
    }
}

int64_t text_index(Context *cx, Text text, Text part) {
    return UNLIKELY(cx->ignore_case) ? find_ignoring_case(cx, text, part) : find_position(cx, text, part);
}

String *character_from_code(Heap *heap, double code) {
    char byte = (char)(fabs(code) < 0x1p63 ? (int64_t)code : 0);
    return string_of_byte(heap, byte);
}
