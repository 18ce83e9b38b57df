#include "runtime/value/character_scan.h"

#include "runtime/base/byte_set.h"
#include "runtime/base/size.h"
#include "runtime/base/utf8.h"

static inline ByteBlock lanes_between(ByteBlock block, unsigned char low, unsigned char high) {
    return (ByteBlock)(block - low <= (unsigned char)(high - low));
}

static inline ByteBlock lanes_equal(ByteBlock block, unsigned char byte) {
    return (ByteBlock)(block == byte);
}

// A bit for each byte that continues a valid character whose first byte is in the block at `at`. The last of
// them may lie in the next block.
static inline unsigned trailing_bytes(Text text, size_t at) {
    ByteBlock first = byte_block_load(text.bytes + at);
    size_t left = text.length - at;
    if (!(byte_block_mask(first) & byte_block_lanes(left)))
        return 0;
    ByteBlock second = byte_block_load(text.bytes + at + 1);
    ByteBlock low = lanes_between(second, 0x80, 0x9F), lowest = lanes_between(second, 0x80, 0x8F);
    ByteBlock overlong = (lanes_equal(first, 0xE0) & low) | (lanes_equal(first, 0xF0) & lowest);
    ByteBlock out_of_range = (lanes_equal(first, 0xED) & ~low) | (lanes_equal(first, 0xF4) & ~lowest);
    ByteBlock begun = lanes_between(second, 0x80, 0xBF) & ~(overlong | out_of_range);

    // Bit n says whether the byte 2 + n places on is a continuation that lies within the text.
    unsigned later = byte_block_mask(lanes_between(byte_block_load(text.bytes + at + 2), 0x80, 0xBF));
    later |= (unsigned)((text.bytes[at + 2 + BYTE_BLOCK] & 0xC0) == 0x80) << BYTE_BLOCK;
    unsigned within = (1U << smaller(left, BYTE_BLOCK + UTF8_MAX_BYTES)) - 1;
    later &= within >> 2;

    unsigned twos = byte_block_mask(begun & lanes_between(first, 0xC2, 0xDF)) & within >> 1;
    unsigned threes = byte_block_mask(begun & lanes_between(first, 0xE0, 0xEF)) & later;
    unsigned fours = byte_block_mask(begun & lanes_between(first, 0xF0, 0xF4)) & later & later >> 1;
    return (twos | threes | fours) << 1 | (threes | fours) << 2 | fours << 3;
}

// Counts the set bits among the low BYTE_BLOCK. The oldest x86-64 processors have no instruction for it.
static inline unsigned count_bits(unsigned bits) {
    bits -= bits >> 1 & 0x5555;
    bits = (bits & 0x3333) + (bits >> 2 & 0x3333);
    bits = (bits + (bits >> 4)) & 0x0F0F;
    return (bits + (bits >> 8)) & 0x1F;
}

size_t characters_between(Text padded, size_t from, size_t to) {
    size_t count = 0;
    for (unsigned trailing = 0; from < to; from += BYTE_BLOCK) {
        trailing = trailing >> BYTE_BLOCK | trailing_bytes(padded, from);
        count += count_bits(~trailing & byte_block_lanes(to - from));
    }
    return count;
}

size_t characters_walk(Text padded, size_t at, size_t count) {
    if (count <= 1)
        return count && at < padded.length ? at + utf8_decode(padded.bytes + at, padded.length - at).length
                                           : at;
    for (unsigned trailing = 0; at < padded.length; at += BYTE_BLOCK) {
        trailing = trailing >> BYTE_BLOCK | trailing_bytes(padded, at);
        unsigned starts = ~trailing & byte_block_lanes(padded.length - at);
        if (count < count_bits(starts)) {
            for (; count; count--)
                starts &= starts - 1;
            return at + (size_t)__builtin_ctz(starts);
        }
        count -= count_bits(starts);
    }
    return padded.length;
}
