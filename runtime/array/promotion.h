// Chooses which hashed elements of one pattern would fill rows well enough to move into its grid.
//
// It makes two passes over their coordinates. The first finds a box around the main cluster, leaving out
// outliers. The second counts the elements in each row of that box.
#pragma once

#include "runtime/array/census.h"
#include "runtime/array/grid.h"

// The hashed elements of one row.
typedef struct RowTally {
    size_t count;
    Range columns;
} RowTally;

typedef struct Promotion {
    size_t dimensions;
    size_t spread;    // how many cells an element may cost
    size_t count;     // of those that were counted, and then of those that were chosen
    Census *censuses; // for each dimension; NULL until it is started
    Range box[LONGEST_PATTERN];
    size_t rows;       // in the box; 0 if it is not worth filling
    RowTally *tallies; // for each of those
} Promotion;

// `typical` is an element that was taken at random.
void promotion_start(Promotion *promotion, size_t dimensions, size_t spread, const Coordinates *typical);
void promotion_count(Promotion *promotion, const Coordinates *place);

// Returns whether the second pass is needed.
bool promotion_find_box(Promotion *promotion);
void promotion_tally(Promotion *promotion, const Coordinates *place);

// Leaves a count in the tallies of only those rows that are worth making.
void promotion_choose_rows(Promotion *promotion);

// Stores the coordinates of a row, all but the last.
void promotion_locate_row(const Promotion *promotion, size_t row, Coordinates *place);

void promotion_free(Promotion *promotion);
