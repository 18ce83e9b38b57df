#include "runtime/array/ranked.h"

#include "runtime/base/compiler.h"
#include "runtime/base/memory.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

// Radix sort, from the most significant end

enum {
    FEW_ITEMS = 24,       // up to this many, an insertion sort is quicker
    MOST_DIGIT_BITS = 11, // the ends of that many buckets stay in the cache
};

static void insertion_sort(Ranked *to, const Ranked *from, size_t count) {
    for (size_t i = 0; i < count; i++) {
        Ranked item = from[i];
        size_t place = i;
        for (; place && to[place - 1].rank > item.rank; place--)
            to[place] = to[place - 1];
        to[place] = item;
    }
}

static int bit_length(uint64_t word) {
    return 64 - __builtin_clzll(word | 1);
}

// Sorts the items of `from` into `result`, which is either that or `spare`. The buckets divide the range that
// the ranks really span, so bits that they all share cost nothing.
static void distribute(Ranked *from, Ranked *spare, Ranked *result, size_t count) {
    uint64_t least = UINT64_MAX;
    uint64_t greatest = 0;
    bool is_sorted = true;
    for (size_t i = 0; i < count; i++) {
        is_sorted &= from[i].rank >= greatest;
        least = from[i].rank < least ? from[i].rank : least;
        greatest = from[i].rank > greatest ? from[i].rank : greatest;
    }
    if (is_sorted) {
        insertion_sort(result, from, count);
        return;
    }
    int bits = bit_length(count) < MOST_DIGIT_BITS ? bit_length(count) : MOST_DIGIT_BITS;
    int shift = bit_length(greatest - least) > bits ? bit_length(greatest - least) - bits : 0;
    size_t buckets = (size_t)((greatest - least) >> shift) + 1;
    size_t *next = memory_allocate_zeroed(buckets + 1, sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[((from[i].rank - least) >> shift) + 1]++;
    for (size_t bucket = 1; bucket < buckets; bucket++)
        next[bucket] += next[bucket - 1];
    for (size_t i = 0; i < count; i++)
        spare[next[(from[i].rank - least) >> shift]++] = from[i];

    // Small buckets that lie together are finished by one insertion sort, in which no item moves far.
    size_t done = 0;
    for (size_t bucket = 0, start = 0; bucket < buckets; start = next[bucket++]) {
        if (next[bucket] - start <= FEW_ITEMS)
            continue;
        insertion_sort(result + done, spare + done, start - done);
        distribute(spare + start, from + start, result + start, next[bucket] - start);
        done = next[bucket];
    }
    insertion_sort(result + done, spare + done, count - done);
    free(next);
}

void radix_sort(Ranked *items, size_t count) {
    if (count <= FEW_ITEMS) {
        insertion_sort(items, items, count);
        return;
    }
    Ranked *spare = memory_resize(NULL, count, sizeof(Ranked));
    distribute(items, spare, items, count);
    free(spare);
}

// Merge sort

enum { AHEAD = 4 }; // how far ahead in a run the subjects are fetched, since they lie in no order

typedef struct Merger {
    Ranked *spare; // for half of the items
    Comparator *compare;
    void *context;
} Merger;

// Merges the sorted runs on either side of `middle`. Which run yields next is unpredictable, so the choice
// is arithmetic rather than a branch.
static void merge(const Merger *merger, Ranked *items, size_t middle, size_t count) {
    memcpy(merger->spare, items, middle * sizeof(Ranked));
    const Ranked *left = merger->spare;
    const Ranked *left_end = left + middle;
    const Ranked *right = items + middle;
    const Ranked *right_end = items + count;
    while (left < left_end && right < right_end) {
        if (left_end - left > AHEAD && right_end - right > AHEAD) {
            __builtin_prefetch(left[AHEAD].subject);
            __builtin_prefetch(right[AHEAD].subject);
        }
        bool right_first = merger->compare(merger->context, left->subject, right->subject) > 0;
        const Ranked *heads[] = {left, right};
        *items++ = *heads[right_first];
        right += right_first;
        left += !right_first;
    }
    memcpy(items, left, (size_t)(left_end - left) * sizeof(Ranked));
}

static void sort_halves(const Merger *merger, Ranked *items, size_t count) {
    size_t middle = count / 2;
    if (middle > 1)
        sort_halves(merger, items, middle);
    if (count - middle > 1)
        sort_halves(merger, items + middle, count - middle);
    merge(merger, items, middle, count);
}

void merge_sort(Ranked *items, size_t count, Comparator *compare, void *context) {
    if (count < 2)
        return;
    Merger merger = {memory_resize(NULL, count / 2, sizeof(Ranked)), compare, context};
    sort_halves(&merger, items, count);
    free(merger.spare);
}
