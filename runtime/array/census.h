// Finds, in one pass and without sorting, a range of subscripts that is dense enough for a window.
//
// Subscripts are counted in rings around a pivot, each twice as wide as the last. The answer is the hull of
// as many rings as are compact together, which leaves out the outliers on both sides.
#pragma once

#include "runtime/array/integer_table.h"

enum { CENSUS_RINGS = 64 };

typedef struct Census {
    int64_t pivot;
    uint64_t rings_used; // a bit for each; the others are not initialised
    struct {
        size_t count;
        Range hull;
    } rings[CENSUS_RINGS];
} Census;

// Whether it is time to review a layout, after one more element has been hashed or deleted. A review visits
// every element, so it waits until a good part of them have changed.
static inline bool review_is_due(uint32_t *churn, size_t count) {
    enum { LEAST_CHURN = 32 };
    if (LIKELY(++*churn <= count / 2 + LEAST_CHURN))
        return false;
    *churn = 0;
    return true;
}

// A small hash table is mostly free slots, and its keys must be sorted for each for-in. So few elements may
// lie more sparsely in a window than many.
static inline size_t spread_for(size_t elements, size_t usual) {
    enum { FEW_ELEMENTS = 4096, SPARSER = 3 };
    return elements <= FEW_ELEMENTS ? SPARSER * usual : usual;
}

// How many holes come before the first element of a window of cells: its size, if it has none.
static inline size_t leading_holes(const Window *window) {
    const Value *cells = window->items;
    size_t holes = 0;
    while (holes < window->size && value_is_absent(cells[holes]))
        holes++;
    return holes;
}

static inline size_t trailing_holes(const Window *window) {
    const Value *cells = window->items;
    size_t holes = 0;
    while (holes < window->size && value_is_absent(cells[window->size - 1 - holes]))
        holes++;
    return holes;
}

// Whether searches for the first element of a window, the latest of which passed `holes`, have cost more than
// hashing all its `cells` would. That is so when a program takes keys from the front one by one.
static inline bool scans_cost_more_than_hashing(size_t *holes_passed, size_t holes, size_t cells) {
    enum { HOLES_PER_HASHING = 16 };
    *holes_passed += holes;
    if (*holes_passed <= cells * HOLES_PER_HASHING)
        return false;
    *holes_passed = 0;
    return true;
}

// A key that is likely to lie in the main cluster, if there is one. The table is not empty.
READ_ONLY int64_t census_typical_key(const IntegerTable *table);

static inline void census_start(Census *census, int64_t pivot) {
    census->pivot = pivot;
    census->rings_used = 0;
}

static inline void census_count(Census *census, int64_t subscript) {
    uint64_t distance = (uint64_t)__builtin_labs(subscript - census->pivot);
    int ring = CENSUS_RINGS - 1 - __builtin_clzl(distance | 1);
    Range point = range_of_one(subscript);
    if (census->rings_used >> ring & 1) {
        census->rings[ring].count++;
        census->rings[ring].hull = range_joined(census->rings[ring].hull, point);
    } else {
        census->rings_used |= (uint64_t)1 << ring;
        census->rings[ring].count = 1;
        census->rings[ring].hull = point;
    }
}

// The widest range around the pivot that has one subscript in `spread`. The pivot has been counted.
READ_ONLY Range census_compact_range(const Census *census, size_t spread);
