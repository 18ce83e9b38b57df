// What the hash tables share: how a key becomes words, how those are mixed, and how full a table may be.
#pragma once

#include "runtime/base/compiler.h"
#include "runtime/base/word.h"

#include <stdbool.h>

// Up to here a key is hashed and compared as two words, with no branch on its length.
enum { SHORT_KEY = 2 * WORD_BYTES };

typedef struct ShortKey {
    uint64_t first, second;
} ShortKey;

// Padded bytes, with zeroes after `length` of them. A key has often just been written a word at a time, and a
// vector load would have to wait for those stores to retire.
static ALWAYS_INLINE ShortKey short_key_load(const char *bytes, size_t length) {
    static const uint64_t ones_then_zeroes[] = {UINT64_MAX, UINT64_MAX, 0, 0};
    const char *mask = (const char *)ones_then_zeroes + SHORT_KEY - length;
    return (ShortKey){word_load(bytes) & word_load(mask),
                      word_load(bytes + WORD_BYTES) & word_load(mask + WORD_BYTES)};
}

// 2^64 divided by the golden ratio, and the first bits of pi: odd, with no pattern in their bits.
#define HASH_GOLDEN 0x9E3779B97F4A7C15U
#define HASH_PI 0x243F6A8885A308D3U

// The two halves of the product, folded together, so that every bit of a factor affects the low bits.
static inline uint64_t hash_multiply(uint64_t left, uint64_t right) {
    __extension__ unsigned __int128 product = (unsigned __int128)left * right;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline uint64_t hash_add(uint64_t hash, uint64_t word) {
    return hash_multiply(hash ^ word, HASH_GOLDEN);
}

// Adds two words for the price of one. The seed is turned round so that they do not commute.
static inline uint64_t hash_add_two(uint64_t hash, uint64_t seed, uint64_t first, uint64_t second) {
    return hash_multiply(hash ^ first, __builtin_bswap64(seed) ^ second);
}

// Keys that differ by a constant step still have hashes with a pattern, which one more round removes.
static inline uint64_t hash_finish(uint64_t hash) {
    return hash_multiply(hash, HASH_PI);
}

static inline uint64_t integer_hash(uint64_t seed, int64_t key) {
    return hash_finish(hash_add(seed, (uint64_t)key));
}

// The seed of all a heap's tables. It is mixed so that no simple seed is a simple word.
static inline uint64_t tables_seed(uint64_t heap_seed) {
    return hash_add(heap_seed, HASH_PI);
}

enum { NEAR_CACHE_BYTES = 128 << 10 };

// While a table fits in a near cache, a mispredicted collision costs more than space does, so it is kept a
// quarter full. Beyond that, runs of occupied slots stay short enough up to five eighths.
static inline bool hash_has_room(size_t slots, size_t keys, size_t slot_size) {
    return keys * 8 <= slots * (slots * slot_size <= NEAR_CACHE_BYTES ? 2 : 5);
}

// How many slots a table needs: a power of two.
static inline size_t hash_slots_for(size_t keys, size_t slot_size) {
    enum { LEAST_SLOTS = 16 };
    size_t slots = LEAST_SLOTS;
    while (!hash_has_room(slots, keys, slot_size))
        slots *= 2;
    return slots;
}

// Whether visiting every slot would cost far more than the keys are worth.
static inline bool hash_is_too_sparse(size_t slots, size_t keys) {
    enum { SPARSEST = 32 };
    return slots > (keys + 2) * SPARSEST;
}

// Whether deletion may move the key in `slot` back to `gap` without cutting it off from where it hashes to.
static inline bool hash_may_fill_gap(size_t slot, size_t gap, size_t hash, size_t mask) {
    return ((slot - hash) & mask) >= ((slot - gap) & mask);
}
