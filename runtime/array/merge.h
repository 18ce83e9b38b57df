// A stable merge sort. Most comparisons are of one word; only items of equal rank need a function.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Flipping this bit makes signed integers rank in their order.
#define RANK_SIGN ((uint64_t)1 << 63)

typedef struct Ranked {
    uint64_t rank;
    const void *subject;
} Ranked;

// Negative, zero or positive. Whatever it answers, the result is a permutation of the items.
typedef int TieBreaker(void *context, const void *left, const void *right);

// With a NULL `break_tie`, items of equal rank keep their order.
void merge_sort(Ranked *items, size_t count, TieBreaker *break_tie, void *context);
