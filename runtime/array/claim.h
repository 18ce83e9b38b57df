// What optimised loops ask of an array before they start, so that they can then use its cells with no checks.
//
// A *claim* makes sure that a run of elements exists and holds numbers. Finding that out takes a scan, so
// what is found is remembered, and a later claim on the same elements costs a few comparisons. It is all
// forgotten whenever any element may have stopped being a number: see `spoilings` in heap.h.
#pragma once

#include "runtime/array/array.h"
#include "runtime/value/context.h"

// What a run of elements holds. Each is better than the last.
typedef enum Claimed {
    CLAIMED_ANYTHING, // or they could not be made dense
    CLAIMED_NUMERIC,  // numbers and unset values
    CLAIMED_NUMBERS,
} Claimed;

// The elements a[row, low] and on, or a[low] and on if the row is NO_ROW.
typedef struct Stretch {
    Array *array;
    int64_t row, low, count;
} Stretch;

#define NO_ROW INT64_MIN

// What claims have found of one row, or of an array's integer subscripts.
typedef struct Finding {
    int64_t row;
    uint64_t spoilings; // the heap's count when it was found
    Range numeric, numbers;
} Finding;

// An array's findings. Each row has one place here, which it may have to share.
struct Findings {
    size_t count; // a power of two
    Finding items[];
};

static inline Finding *finding_place(Findings *findings, int64_t row) {
    return &findings->items[(size_t)row & (findings->count - 1)];
}

static inline bool finding_holds(const Context *cx, const Finding *finding, int64_t row) {
    return finding->row == row && finding->spoilings == cx->heap.spoilings;
}

// The window that would hold the stretch. If there is none, this is one that covers nothing.
static inline const Window *stretch_window(const Context *cx, Stretch stretch) {
    static const Window none;
    const Window *grid = &stretch.array->grid;
    if (stretch.row == NO_ROW)
        return &stretch.array->dense;
    size_t offset = window_offset(grid, stretch.row);
    return LIKELY(cx->usual_subsep && offset < grid->size) ? (const Window *)grid->items + offset : &none;
}

// The stretch's first cell, or NULL if no window covers it all. An empty stretch has a cell that is no use.
static inline Value *stretch_cells(const Context *cx, Stretch stretch) {
    if (UNLIKELY(stretch.count <= 0))
        return (Value *)stretch.array;
    const Window *window = stretch_window(cx, stretch);
    size_t offset = window_offset(window, stretch.low);
    bool is_covered = offset < window->size && (size_t)stretch.count <= window->size - offset;
    return LIKELY(is_covered) ? (Value *)window->items + offset : NULL;
}

Value *claim_by_scanning(Context *cx, Array *array, int64_t row, int64_t low, int64_t count, Claimed wanted);

// Creates the elements that are missing, as if the program had read them, though it may stop short. Returns
// their cells, which any later claim on the same array may move; or NULL if they are not all as wanted.
static ALWAYS_INLINE Value *claim(Context *cx, Stretch stretch, Claimed wanted) {
    Findings *findings = stretch.array->findings;
    const Finding *finding = findings ? finding_place(findings, stretch.row) : NULL;
    if (LIKELY(finding && finding_holds(cx, finding, stretch.row))) {
        Range known = wanted == CLAIMED_NUMBERS ? finding->numbers : finding->numeric;
        if (LIKELY(known.low <= stretch.low && stretch.count <= known.end - stretch.low))
            return stretch_cells(cx, stretch);
    }
    return claim_by_scanning(cx, stretch.array, stretch.row, stretch.low, stretch.count, wanted);
}

// The array that the element holds, if it is in the dense window and holds one; otherwise NULL.
static inline Array *array_find_subarray(const Array *array, int64_t key) {
    Value *cell = NULL;
    return LIKELY(window_find(&array->dense, key, &cell) && value_is_array(*cell)) ? value_as_array(*cell)
                                                                                   : NULL;
}
