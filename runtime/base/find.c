#include "runtime/base/find.h"

#include "runtime/base/byte_set.h"

// Checking each candidate for a longer part could take quadratic time, which memmem does not.
enum { LONGEST_SHORT_PART = 32 };

// The candidates are the places where both the first byte and the last are right.
static const char *find_short(Text text, Text part) {
    ByteBlock first = (ByteBlock){0} + (unsigned char)part.bytes[0];
    ByteBlock last = (ByteBlock){0} + (unsigned char)part.bytes[part.length - 1];
    for (size_t at = 0; at + part.length <= text.length; at += BYTE_BLOCK) {
        const char *block = text.bytes + at;
        ByteBlock candidates = (ByteBlock)((byte_block_load(block) == first) &
                                           (byte_block_load(block + part.length - 1) == last));
        unsigned possible = byte_block_lanes(text.length - part.length - at + 1);
        for (unsigned mask = byte_block_mask(candidates) & possible; mask; mask &= mask - 1) {
            size_t start = at + (size_t)__builtin_ctz(mask);
            if (texts_identical((Text){text.bytes + start, part.length}, part))
                return text.bytes + start;
        }
    }
    return NULL;
}

const char *text_find(Text text, Text part) {
    if (part.length == 1)
        return memchr(text.bytes, part.bytes[0], text.length);
    if (part.length && part.length <= LONGEST_SHORT_PART)
        return find_short(text, part);
    return memmem(text.bytes, text.length, part.bytes, part.length);
}
