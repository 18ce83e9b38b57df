// A *claim* is what an optimised loop asks of an array before it starts: that a run of elements exists, lies
// in a window, and holds numbers. The loop can then use those cells directly. See codegen/opt/claim.c.
#pragma once

#include "runtime/array/array.h"
#include "runtime/value/context.h"

// What a run of elements holds. Each is better than the last.
typedef enum Claimed {
    CLAIMED_ANYTHING, // or they could not be made dense
    CLAIMED_NUMERIC,  // numbers and unset values
    CLAIMED_NUMBERS,
} Claimed;

// Each makes sure of the `count` elements from subscript `low`, creating those that are missing as if the
// program had read them. It may stop short, and then returns CLAIMED_ANYTHING.
Claimed claim_dense(Context *cx, Array *array, int64_t low, int64_t count);
Claimed claim_row(Context *cx, Array *array, int64_t row, int64_t low, int64_t count);

static inline bool window_covers(const Window *window, int64_t low, int64_t count) {
    size_t offset = window_offset(window, low);
    return count <= 0 || (offset < window->size && (size_t)count <= window->size - offset);
}

// The cells of a[row, ...]. If they have no window, this is one that covers nothing.
static inline const Window *array_row(const Context *cx, const Array *array, int64_t row) {
    static const Window none;
    size_t offset = window_offset(&array->grid, row);
    return LIKELY(cx->usual_subsep && offset < array->grid.size) ? (const Window *)array->grid.items + offset
                                                                 : &none;
}

// The array that the element holds, if it is in the dense window and holds one; otherwise NULL.
static inline Array *array_find_subarray(const Array *array, int64_t key) {
    Value *cell = NULL;
    return LIKELY(window_find(&array->dense, key, &cell) && value_is_array(*cell)) ? value_as_array(*cell)
                                                                                   : NULL;
}
