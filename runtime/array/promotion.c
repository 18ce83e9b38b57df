#include "runtime/array/promotion.h"

#include <stdlib.h>

void promotion_start(Promotion *promotion, size_t dimensions, size_t spread, const Coordinates *typical) {
    *promotion = (Promotion){dimensions, spread, .censuses = memory_resize(NULL, dimensions, sizeof(Census))};
    for (size_t i = 0; i < dimensions; i++)
        census_start(&promotion->censuses[i], typical->at[i]);
}

void promotion_count(Promotion *promotion, const Coordinates *place) {
    promotion->count++;
    for (size_t i = 0; i < promotion->dimensions; i++)
        census_count(&promotion->censuses[i], place->at[i]);
}

bool promotion_find_box(Promotion *promotion) {
    size_t last = promotion->dimensions - 1;
    size_t rows = 1;
    for (size_t i = 0; i < last; i++) {
        promotion->box[i] = census_compact_range(&promotion->censuses[i], 1);
        rows *= range_size(promotion->box[i]);
        if (rows > LARGEST_WINDOW || !is_compact(rows * WINDOW_COST, promotion->count, promotion->spread))
            return false;
    }
    promotion->box[last] = census_compact_range(&promotion->censuses[last], promotion->spread);
    promotion->rows = rows;
    promotion->tallies = memory_allocate_zeroed(rows, sizeof(RowTally));
    return true;
}

void promotion_tally(Promotion *promotion, const Coordinates *place) {
    size_t last = promotion->dimensions - 1;
    size_t row = 0;
    for (size_t i = 0; i <= last; i++) {
        Range range = promotion->box[i];
        if (!range_holds(range, place->at[i]))
            return;
        row = i < last ? row * range_size(range) + (size_t)(place->at[i] - range.low) : row;
    }
    RowTally *tally = &promotion->tallies[row];
    Range column = range_of_one(place->at[last]);
    tally->columns = tally->count++ ? range_joined(tally->columns, column) : column;
}

// A sparse cloud has rows of one element, which fill them well. So the rows must pay their way together, and
// be a good share of the whole.
void promotion_choose_rows(Promotion *promotion) {
    size_t cost = promotion->rows * WINDOW_COST;
    size_t chosen = 0;
    for (size_t row = 0; row < promotion->rows; row++) {
        RowTally *tally = &promotion->tallies[row];
        if (range_size(tally->columns) > tally->count * promotion->spread + WINDOW_COST)
            *tally = (RowTally){0};
        cost += range_size(tally->columns);
        chosen += tally->count;
    }
    if (!is_compact(cost, chosen, promotion->spread) || chosen * GROWTH_SPREAD < promotion->count)
        promotion->rows = 0;
    promotion->count = chosen;
}

void promotion_locate_row(const Promotion *promotion, size_t row, Coordinates *place) {
    for (size_t i = promotion->dimensions - 1; i-- > 0;) {
        place->at[i] = promotion->box[i].low + (int64_t)(row % range_size(promotion->box[i]));
        row /= range_size(promotion->box[i]);
    }
}

void promotion_free(Promotion *promotion) {
    free(promotion->censuses);
    free(promotion->tallies);
}
