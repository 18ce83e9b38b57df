// A set of bytes, and a search for its members that tests a block of text at a time.
#pragma once

#include "runtime/base/compiler.h"
#include "runtime/base/text.h"

#include <stdint.h>

enum {
    BYTE_VALUES = 256,
    BYTE_BLOCK = 16,     // the vector width that every supported processor has
    BYTE_SET_RANGES = 6, // with more ranges than this, looking each byte up is as fast
};

typedef unsigned char ByteBlock __attribute__((vector_size(BYTE_BLOCK), aligned(1)));

// Fill `has`, then call byte_set_finish.
typedef struct ByteSet {
    bool has[BYTE_VALUES];
    unsigned range_count; // runs of consecutive members; the first BYTE_SET_RANGES are described below
    struct {
        ByteBlock low, width; // in every lane: the first member, and the last less the first
    } ranges[BYTE_SET_RANGES];
} ByteSet;

void byte_set_finish(ByteSet *set);

static inline bool byte_set_has(const ByteSet *set, char byte) {
    return set->has[(unsigned char)byte];
}

static inline ByteBlock byte_block_load(const char *bytes) {
    ByteBlock block;
    memcpy(&block, bytes, sizeof block);
    return block;
}

// The high bit of each lane, such as a comparison's result, the first lane lowest.
static inline unsigned byte_block_mask(ByteBlock lanes) {
#if defined(__SSE2__)
    typedef char Lanes __attribute__((vector_size(BYTE_BLOCK)));
    return (unsigned)__builtin_ia32_pmovmskb128((Lanes)lanes);
#else
    unsigned mask = 0;
    for (unsigned lane = 0; lane < BYTE_BLOCK; lane++)
        mask |= (unsigned)(lanes[lane] >> 7) << lane;
    return mask;
#endif
}

// One bit for each of the first `count` lanes. Masking with it keeps padding from deciding a branch.
static inline unsigned byte_block_lanes(size_t count) {
    return (1U << (count < BYTE_BLOCK ? count : BYTE_BLOCK)) - 1;
}

// One bit for each of the BYTE_BLOCK bytes at `bytes`, set for the members. Those past `count` mean nothing.
static inline unsigned byte_set_mask(const ByteSet *set, const char *bytes, size_t count) {
    if (UNLIKELY(set->range_count > BYTE_SET_RANGES)) {
        unsigned mask = 0;
        for (unsigned lane = 0; lane < BYTE_BLOCK && lane < count; lane++)
            mask |= (unsigned)byte_set_has(set, bytes[lane]) << lane;
        return mask;
    }
    ByteBlock block = byte_block_load(bytes);
    ByteBlock members = {0};
    for (unsigned i = 0; i < set->range_count; i++)
        members |= (ByteBlock)(block - set->ranges[i].low <= set->ranges[i].width);
    return byte_block_mask(members);
}

// The first offset from `from` on whose byte is a member (or, with `member` false, is not), or else the
// length of the padded text.
static inline size_t byte_set_find(const ByteSet *set, Text text, size_t from, bool member) {
    unsigned inversion = member ? 0 : (1U << BYTE_BLOCK) - 1;
    for (; from + BYTE_BLOCK <= text.length; from += BYTE_BLOCK) {
        unsigned mask = byte_set_mask(set, text.bytes + from, BYTE_BLOCK) ^ inversion;
        if (mask)
            return from + (size_t)__builtin_ctz(mask);
    }
    if (from >= text.length)
        return text.length;
    size_t left = text.length - from;
    unsigned mask = byte_set_mask(set, text.bytes + from, left) ^ inversion;
    return from + (size_t)__builtin_ctz(mask | ~byte_block_lanes(left));
}
