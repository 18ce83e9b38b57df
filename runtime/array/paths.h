// The elements whose subscripts are paths: tuples with at least one integer among their parts.
//
// The text parts choose a grid, and the integers lead to a cell in it. A grid grows to take a new element
// while it stays compact, and other elements are hashed. Every so often a review moves hashed elements into
// rows that they would fill well, and gives up grids that have come to be of little use.
//
// For-in lists *pairs* of small integers in ascending order, and all other tuples as they were inserted. So:
//
//                      has a grid            is hashed in         and for its order
//     a pair           from the start        an IntegerTable      nothing is kept
//     another tuple    after a review        the text table       that table keeps runs (text_table.h)
//
// A run cannot record a gap. So deleting such a tuple from a grid moves them all to the text table, until the
// array is cleared.
#pragma once

#include "runtime/array/array.h"

// Each half of a pair is at most this in magnitude.
#define PAIR_LIMIT ((int64_t)INT32_MAX - 1)

// Both halves in one word, which orders as the pairs do: by row, then by column.
static inline int64_t pair_pack(int64_t row, int64_t column) {
    return row * ((int64_t)1 << 32) + (column - INT32_MIN);
}

static inline int64_t pair_row(int64_t pair) {
    return pair >> 32;
}

static inline int64_t pair_column(int64_t pair) {
    return (pair & UINT32_MAX) + INT32_MIN;
}

static inline bool is_half_of_pair(uint64_t word) {
    return tuple_word_is_integer(word) && integer_is_within(tuple_word_integer(word), PAIR_LIMIT);
}

static ALWAYS_INLINE bool tuple_is_pair(Text tuple) {
    return tuple.length == tuple_length(2) && is_half_of_pair(tuple_word(tuple, 1)) &&
           is_half_of_pair(tuple_word(tuple, 0));
}

// Finding

// Whether a row covers the pair. If so its cell, which may be a hole, is stored.
static inline bool paths_find_pair(const Array *array, int64_t row, int64_t column, Cell *cell) {
    Window *cells = LIKELY(array->paths) ? window_row(&array->paths->pairs.top, row) : NULL;
    return LIKELY(cells) && window_find(cells, column, cell);
}

static ALWAYS_INLINE size_t pattern_slot(Text tuple) {
    uint64_t hash = 0;
#pragma GCC unroll 3
    for (size_t i = 0; i < tuple_word_count(tuple); i++)
        hash = (hash + pattern_word(tuple_word(tuple, i))) * HASH_GOLDEN;
    return (size_t)(hash >> (64 - PATTERN_SLOT_BITS));
}

// The grid for a tuple that is no pair, or NULL.
static ALWAYS_INLINE Grid *paths_find_grid(const Array *array, Text tuple) {
    const Paths *paths = array->paths;
    if (!paths || !paths->grids.count || tuple_word_count(tuple) > LONGEST_PATTERN)
        return NULL;
    if (paths->grids.count == 1)
        return LIKELY(grid_fits(paths->grids.items, tuple)) ? paths->grids.items : NULL;
    for (size_t slot = pattern_slot(tuple); paths->slots[slot]; slot = (slot + 1) % PATTERN_SLOTS) {
        Grid *grid = &paths->grids.items[paths->slots[slot] - 1];
        if (LIKELY(grid_fits(grid, tuple)))
            return grid;
    }
    return NULL;
}

// The row for any tuple, or NULL; for one integer, the dense window. The subscript within it is stored.
Window *paths_find_row(Array *array, Text tuple, int64_t *column);

// For compiled code, the top window of a grid, or `none`. Under another SUBSEP a tuple spells no path.

static inline Window *paths_pair_window(const Context *cx, const Array *array, Window *none) {
    return LIKELY(cx->usual_subsep && array->paths) ? &array->paths->pairs.top : none;
}

static inline Window *paths_grid_window(const Context *cx, const Array *array, Text pattern, Window *none) {
    Grid *grid = LIKELY(cx->usual_subsep) ? paths_find_grid(array, pattern) : NULL;
    return LIKELY(grid) ? &grid->top : none;
}

// Changing

// These create an element that the array does not have. `grid` is the tuple's, or NULL.
Cell paths_add_pair(Heap *heap, Array *array, int64_t pair);
Cell paths_add_tuple(Heap *heap, Array *array, Grid *grid, Text tuple, uint32_t hash);

// Reviews a small array's tuples early, since a loop is about to fill a row.
void paths_expect_row(Heap *heap, Array *array);

// For a tuple whose element is in a grid: makes its row cover `count` cells from there, and returns the grid.
Grid *paths_cover(Array *array, Text tuple, size_t count);

// Records that `count` holes of the grid, from the tuple's onwards, have been filled in that order.
void paths_note_filled(Heap *heap, Array *array, Grid *grid, Text tuple, size_t count);

// Removes the element and returns its value, or VALUE_ABSENT.
Value paths_take_pair(Array *array, int64_t pair);

// Hashes every tuple that is no pair, so that one can be deleted.
void paths_prepare_deletion(Heap *heap, Array *array);

// The least pair, of which there is one. Elements may move.
int64_t paths_least_pair(Array *array);

void paths_clear(Heap *heap, Paths *paths); // releases every element
void paths_free(Paths *paths);              // which have been cleared
