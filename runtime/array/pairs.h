// The elements whose subscripts spell two integers around "\034", as a[i, j] does under the usual SUBSEP.
//
// The grid is a window of rows, each a window of cells. It grows to take a new pair while it stays compact as
// a whole, and other pairs are hashed. Every so often a review gives up a grid that deletion has emptied, and
// moves hashed pairs into rows that they would fill well.
#pragma once

#include "runtime/array/array.h"

// Each half of a pair is at most this in magnitude. A larger pair is stored as a tuple.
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

// The cell of a pair that the grid does not cover. The element is created if it is missing.
Cell pairs_uncovered_cell(Heap *heap, Array *array, int64_t pair);

// Widens a row that the grid has, and brings in the hashed pairs that it now covers.
void pairs_cover(Array *array, int64_t row, Range columns);

// Removes the element and returns its value, or VALUE_ABSENT.
Value pairs_take(Array *array, int64_t pair);

// The least pair, of which there is one. Elements may move.
int64_t pairs_least(Array *array);

// These need an array that has tables. The first releases every element, and the second is for a grid whose
// values have been released or moved.
void pairs_clear(Heap *heap, Array *array);
void pairs_free_grid(Array *array);
