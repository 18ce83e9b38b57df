// A grid holds elements whose subscripts have one pattern, such as u[i, j, k] or w[layer, "w", i].
//
// A pattern is a tuple with its integers set to zero, and those integers are an element's coordinates. The
// last indexes a row, which is a window of cells. Each earlier one indexes a window of windows, so rows may
// differ in length and in where they start. A grid knows nothing of the elements that it does not cover.
#pragma once

#include "runtime/array/tuple.h"
#include "runtime/array/window.h"

enum {
    LONGEST_PATTERN = 16, // in words; a longer tuple is always hashed
    WINDOW_COST = 6,      // the memory of an empty window, in cells
};

typedef struct Grid {
    Window top;   // indexed by the first coordinate
    size_t count; // of elements
    size_t cost;  // the memory of all its windows, in cells
    uint32_t dimensions;
    uint32_t length; // of the pattern
    uint64_t pattern[LONGEST_PATTERN];
} Grid;

typedef struct Coordinates {
    int64_t at[LONGEST_PATTERN];
} Coordinates;

// Room for a tuple that fits a pattern, with its mark and its padding.
typedef struct TupleSpace {
    uint64_t words[1 + LONGEST_PATTERN + TEXT_PADDING / WORD_BYTES];
} TupleSpace;

static inline TupleBuilder tuple_builder_in(TupleSpace *space) {
    space->words[0] = TUPLE_MARK;
    return (TupleBuilder){space->words, 1};
}

static inline uint64_t pattern_word(uint64_t word) {
    return tuple_word_is_integer(word) ? tuple_word_of_integer(0) : word;
}

// An empty grid for the pattern of a tuple, which is not too long. It may have no dimensions.
Grid grid_for(Text tuple);

static ALWAYS_INLINE bool grid_fits(const Grid *grid, Text tuple) {
    uint64_t difference = grid->length ^ tuple_word_count(tuple);
#pragma GCC unroll 3
    for (size_t i = 0; i < tuple_word_count(tuple); i++)
        difference |= grid->pattern[i] ^ pattern_word(tuple_word(tuple, i));
    return !difference;
}

// From a tuple that fits a grid to its coordinates, and back.
void tuple_coordinates(Text tuple, Coordinates *place);
Text grid_tuple(const Grid *grid, const Coordinates *place, TupleSpace *space);

// The row for a tuple that fits, or NULL. The last coordinate is stored.
static ALWAYS_INLINE Window *grid_find_row(Grid *grid, Text tuple, int64_t *column) {
    Window *window = NULL;
#pragma GCC unroll 3
    for (size_t i = 0; i < tuple_word_count(tuple); i++) {
        if (!tuple_word_is_integer(tuple_word(tuple, i)))
            continue;
        window = window ? window_row(window, *column) : &grid->top;
        if (!window)
            return NULL;
        *column = tuple_word_integer(tuple_word(tuple, i));
    }
    return window;
}

// These two ignore the last coordinate. The first says how much the cost would rise if that row were to cover
// the columns too. The second makes it do so, with holes, and stores what it covered before.
size_t grid_cost_to_cover(const Grid *grid, const Coordinates *place, Range columns);
Window *grid_cover(Grid *grid, const Coordinates *place, Range columns, Range *before);

// Whether the test holds of any row.
bool grid_any_row(Grid *grid, bool (*test)(Window *row, void *context), void *context);

// Releases the values. A small grid keeps its storage.
void grid_clear(Heap *heap, Grid *grid);

// Frees the storage, once the values have been released or moved. The grid is then empty.
void grid_free(Grid *grid);
