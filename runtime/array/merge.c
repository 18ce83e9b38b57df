#include "runtime/array/merge.h"

#include "runtime/base/compiler.h"
#include "runtime/base/memory.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct Sorter {
    Ranked *spare; // for half of the items
    TieBreaker *break_tie;
    void *context;
} Sorter;

// Merges the sorted runs on either side of `middle`. Which run yields next is unpredictable, so the choice
// is arithmetic rather than a branch.
static void merge(const Sorter *sorter, Ranked *items, size_t middle, size_t count) {
    memcpy(sorter->spare, items, middle * sizeof(Ranked));
    const Ranked *left = sorter->spare;
    const Ranked *left_end = left + middle;
    const Ranked *right = items + middle;
    const Ranked *right_end = items + count;
    TieBreaker *break_tie = sorter->break_tie;
    while (left < left_end && right < right_end) {
        bool right_first = right->rank < left->rank;
        if (break_tie && right->rank == left->rank)
            right_first = break_tie(sorter->context, left->subject, right->subject) > 0;
        const Ranked *heads[] = {left, right};
        *items++ = *heads[right_first];
        right += right_first;
        left += !right_first;
    }
    memcpy(items, left, (size_t)(left_end - left) * sizeof(Ranked));
}

static void sort_run(const Sorter *sorter, Ranked *items, size_t count) {
    size_t middle = count / 2;
    if (middle > 1)
        sort_run(sorter, items, middle);
    if (count - middle > 1)
        sort_run(sorter, items + middle, count - middle);
    if (items[middle - 1].rank >= items[middle].rank)
        merge(sorter, items, middle, count);
}

void merge_sort(Ranked *items, size_t count, TieBreaker *break_tie, void *context) {
    if (count < 2)
        return;
    Sorter sorter = {memory_resize(NULL, count / 2, sizeof(Ranked)), break_tie, context};
    sort_run(&sorter, items, count);
    free(sorter.spare);
}
