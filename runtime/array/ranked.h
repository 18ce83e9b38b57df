// Two stable sorts: by a word that ranks each item, and by a function.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Flipping this bit makes signed integers rank in their order.
#define RANK_SIGN ((uint64_t)1 << 63)

typedef struct Ranked {
    uint64_t rank;
    void *subject;
} Ranked;

// Ascending by rank.
void radix_sort(Ranked *items, size_t count);

// Negative, zero or positive. Whatever it answers, the result is a permutation of the items.
typedef int Comparator(void *context, void *left, void *right);

// By subject, whatever the ranks.
void merge_sort(Ranked *items, size_t count, Comparator *compare, void *context);
