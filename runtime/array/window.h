// A window is a vector indexed from any base, which can grow or shrink at either end. It holds the cells of a
// dense run of elements, with VALUE_ABSENT in the holes, or the rows of a grid, which are windows too. All
// zeroes is an empty one.
//
// A window of cells has an element kind, which says what may be taken for granted of every cell:
//
//     NUMBERS  <  OPTIONALS  <  ANYTHING
//                 or unset      or holes, strings or arrays
//
// So one guard before a loop stands for a test of each element. The kind follows from three counts, which
// every store keeps true, so it narrows again as holes are filled and strings are overwritten. `others` and
// `unset` may be too high, which costs only speed; that lets compiled code store a number over an unset value
// unannounced.
#pragma once

#include "runtime/value/string.h"

typedef enum ElementKind { ELEMENTS_NUMBERS, ELEMENTS_OPTIONALS, ELEMENTS_ANYTHING } ElementKind;

typedef struct Window {
    void *items;
    int64_t base;      // the subscript of items[0]
    uint32_t size;     // how many items it covers
    uint32_t capacity; // how many are allocated from items[0] on
    uint32_t headroom; // and how many before it
    uint32_t holes;
    uint32_t others; // an upper bound on the elements that are neither numbers nor unset
    uint32_t unset;  // an upper bound on those that are unset
} Window;

// The place of an element's value, which is valid until its array next changes.
typedef struct Cell {
    Value *value;   // NULL if there is no such element
    Window *window; // NULL if the element is hashed
} Cell;

// The subscripts from `low` up to, but not including, `end`.
typedef struct Range {
    int64_t low, end;
} Range;

// A window may grow while one cell in GROWTH_SPREAD is used, where it is about as large as other awks' hash
// tables. Hashed elements move into one only when it would be twice as full, which leaves it room to grow.
// Any array may waste FREE_CELLS, so that small ones are dense whatever their fill order.
enum { GROWTH_SPREAD = 8, PROMOTION_SPREAD = 4, FREE_CELLS = 64 };
enum { LARGEST_WINDOW = INT32_MAX }; // which leaves its counts room to be too high

static inline Range range_of_one(int64_t subscript) {
    return (Range){subscript, subscript + 1};
}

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
    return cells <= elements * spread + FREE_CELLS && cells <= LARGEST_WINDOW;
}

static inline Range window_range(const Window *window) {
    return (Range){window->base, window->base + (int64_t)window->size};
}

// Less than the size exactly when the window covers the subscript.
static inline size_t window_offset(const Window *window, int64_t subscript) {
    return (size_t)subscript - (size_t)window->base;
}

static inline size_t window_elements(const Window *window) {
    return window->size - window->holes;
}

static inline ElementKind window_kind(const Window *window) {
    return window->holes || window->others ? ELEMENTS_ANYTHING
           : window->unset                 ? ELEMENTS_OPTIONALS
                                           : ELEMENTS_NUMBERS;
}

static inline Cell window_cell(Window *window, size_t offset) {
    return (Cell){(Value *)window->items + offset, window};
}

// Whether the window covers the subscript. If so its cell, which may be a hole, is stored.
static inline bool window_find(Window *window, int64_t subscript, Cell *cell) {
    size_t offset = window_offset(window, subscript);
    if (UNLIKELY(offset >= window->size))
        return false;
    *cell = window_cell(window, offset);
    return true;
}

// The item of a window of windows, or NULL.
static inline Window *window_row(const Window *window, int64_t subscript) {
    size_t offset = window_offset(window, subscript);
    return LIKELY(offset < window->size) ? (Window *)window->items + offset : NULL;
}

// Storing. Whatever changes a cell of a window counts the old value out and the new one in.

static inline bool value_is_other(Value value) {
    return !value_is_number(value) && !value_is_unset(value) && !value_is_absent(value);
}

static inline void window_count_in(Window *window, Value value) {
    window->holes += value_is_absent(value);
    window->others += value_is_other(value);
    window->unset += value_is_unset(value) && window->unset < window->size;
}

static inline void window_count_out(Window *window, Value value) {
    window->holes -= value_is_absent(value);
    window->others -= value_is_other(value);
    window->unset -= value_is_unset(value);
}

// Takes `value`, and returns what the cell held.
static inline Value cell_exchange(Cell cell, Value value) {
    Value old = *cell.value;
    *cell.value = value;
    if (cell.window && !(value_is_number(old) && value_is_number(value))) {
        window_count_out(cell.window, old);
        window_count_in(cell.window, value);
    }
    return old;
}

// Takes `value`, and releases what the cell held, even a subarray.
static inline void cell_assign(Heap *heap, Cell cell, Value value) {
    value_release(heap, cell_exchange(cell, value));
}

// Whether the subscript is the next after the window's last, and there is room for it.
static inline bool window_can_append(const Window *window, int64_t subscript) {
    return window_offset(window, subscript) == window->size && window->size < window->capacity;
}

static inline Cell window_append_unset(Window *window) {
    Cell cell = window_cell(window, window->size++);
    *cell.value = VALUE_UNSET;
    window_count_in(window, VALUE_UNSET);
    return cell;
}

// Makes a hole into an unset element.
static inline void window_fill_hole(Cell cell) {
    *cell.value = VALUE_UNSET;
    window_count_out(cell.window, VALUE_ABSENT);
    window_count_in(cell.window, VALUE_UNSET);
}

// Makes the cell a hole, or drops it if it is at an end, and returns what it held.
Value window_take(Cell cell);

// Finds the counts afresh, after cells have been written directly.
void window_recount(Window *window);

// Resizing

// The smallest range that covers both the window and `wanted`.
READ_ONLY Range window_joined(const Window *window, Range wanted);

// Makes the window cover exactly `range`. Items that fall outside are dropped, and new ones are empty. Growth
// at either end takes amortised constant time.
void window_move_cells(Window *window, Range range);
void window_move_rows(Window *window, Range range);

// Makes room for that many cells in an empty window.
void window_reserve_cells(Window *window, size_t count);

// Gives memory back if the window has far more than it uses.
void window_fit_cells(Window *window);

// Leaves the window covering nothing, with its storage. The second releases its values first.
void window_drop_cells(Window *window);
void window_release_cells(Heap *heap, Window *window);

void window_free_cells(Window *window);
void window_free_rows(Window *window);
