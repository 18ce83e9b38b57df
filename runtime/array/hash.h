// What the hash tables share. Only their source files include this, which keeps xxHash out of compiled code.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

// While a table fits in a near cache, a mispredicted collision costs more than space does, so it is kept a
// quarter full. Beyond that, runs of occupied slots stay short enough up to five eighths.
static inline bool hash_has_room(size_t slots, size_t keys, size_t slot_size) {
    enum { NEAR_CACHE_BYTES = 128 << 10 };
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
