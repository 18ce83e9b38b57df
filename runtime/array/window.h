// A window is a vector indexed from any base, which can grow or shrink at either end. It holds Values, with
// VALUE_ABSENT in the holes, or the rows of a grid, which are windows too. All zeroes is an empty one.
#pragma once

#include "runtime/value/value.h"

typedef struct Window {
    void *items;
    int64_t base;    // the subscript of items[0]
    size_t size;     // how many items are initialised
    size_t capacity; // how many are allocated
} Window;

// The subscripts from `low` up to, but not including, `end`.
typedef struct Range {
    int64_t low, end;
} Range;

// A window may grow while one cell in GROWTH_SPREAD is used, where it is about as large as other awks' hash
// tables. Hashed elements move into one only when it would be twice as full, which leaves it room to grow.
// Any array may waste FREE_CELLS, so that small ones are dense whatever their fill order.
enum { GROWTH_SPREAD = 8, PROMOTION_SPREAD = 4, FREE_CELLS = 64 };

static inline size_t range_size(Range range) {
    return (size_t)(range.end - range.low);
}

static inline bool range_holds(Range range, int64_t subscript) {
    return range.low <= subscript && subscript < range.end;
}

static inline Range range_joined(Range left, Range right) {
    return (Range){left.low < right.low ? left.low : right.low, left.end > right.end ? left.end : right.end};
}

// Its end is not above its low when the two do not overlap.
static inline Range range_intersection(Range left, Range right) {
    return (Range){left.low > right.low ? left.low : right.low, left.end < right.end ? left.end : right.end};
}

static inline bool is_compact(size_t cells, size_t elements, size_t spread) {
    return cells <= elements * spread + FREE_CELLS;
}

static inline Range window_range(const Window *window) {
    return (Range){window->base, window->base + (int64_t)window->size};
}

// Less than the size exactly when the window covers the subscript.
static inline size_t window_offset(const Window *window, int64_t subscript) {
    return (size_t)subscript - (size_t)window->base;
}

// Whether the window covers the subscript. If so its cell, which may be a hole, is stored.
static inline bool window_find(const Window *window, int64_t subscript, Value **cell) {
    size_t offset = window_offset(window, subscript);
    if (UNLIKELY(offset >= window->size))
        return false;
    *cell = (Value *)window->items + offset;
    return true;
}

// The same for a window of rows.
static inline bool grid_find(const Window *grid, int64_t row, int64_t column, Value **cell) {
    size_t offset = window_offset(grid, row);
    return LIKELY(offset < grid->size) && window_find((const Window *)grid->items + offset, column, cell);
}

// The smallest range that covers both the window and `wanted`.
READ_ONLY Range window_joined(const Window *window, Range wanted);

// The window's range grown to cover `subscript`, with enough to spare that growth costs amortised constant
// time. No subscript in it has a magnitude above `limit`.
READ_ONLY Range window_grown(const Window *window, int64_t subscript, int64_t limit);

// Makes the window cover exactly `range`. Items that fall outside are dropped, and new ones are empty.
void window_move_cells(Window *window, Range range);
void window_move_rows(Window *window, Range range);

// Gives memory back if the window has far more than it uses.
void window_fit_cells(Window *window);

// Releases the values in a window of cells, and leaves it covering nothing, with its storage.
void window_release_cells(Heap *heap, Window *window);
