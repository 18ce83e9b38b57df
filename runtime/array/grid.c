#include "runtime/array/grid.h"

// The most memory, in cells, that a grid keeps when it is cleared.
enum { MOST_KEPT = 256 };

// Patterns

Grid grid_for(Text tuple) {
    Grid grid = {.length = (uint32_t)tuple_word_count(tuple)};
    for (size_t i = 0; i < grid.length; i++) {
        grid.pattern[i] = pattern_word(tuple_word(tuple, i));
        grid.dimensions += tuple_word_is_integer(grid.pattern[i]);
    }
    return grid;
}

void tuple_coordinates(Text tuple, Coordinates *place) {
    int64_t *next = place->at;
    for (size_t i = 0; i < tuple_word_count(tuple); i++)
        if (tuple_word_is_integer(tuple_word(tuple, i)))
            *next++ = tuple_word_integer(tuple_word(tuple, i));
}

Text grid_tuple(const Grid *grid, const Coordinates *place, TupleSpace *space) {
    const int64_t *next = place->at;
    TupleBuilder builder = tuple_builder_in(space);
    for (size_t i = 0; i < grid->length; i++)
        tuple_add_word(&builder, tuple_word_is_integer(grid->pattern[i]) ? tuple_word_of_integer(*next++)
                                                                         : grid->pattern[i]);
    return tuple_take(&builder);
}

// Growing

static size_t items_added(const Window *window, Range wanted) {
    return window ? range_size(window_joined(window, wanted)) - window->size : range_size(wanted);
}

size_t grid_cost_to_cover(const Grid *grid, const Coordinates *place, Range columns) {
    const Window *window = &grid->top;
    size_t cost = 0;
    for (size_t i = 0; i + 1 < grid->dimensions; i++) {
        cost += WINDOW_COST * items_added(window, range_of_one(place->at[i]));
        window = window ? window_row(window, place->at[i]) : NULL;
    }
    return cost + items_added(window, columns);
}

Window *grid_cover(Grid *grid, const Coordinates *place, Range columns, Range *before) {
    grid->cost += grid_cost_to_cover(grid, place, columns);
    Window *window = &grid->top;
    const Window *previous = NULL;
    for (size_t i = 0; i + 1 < grid->dimensions; i++) {
        if (!window_row(window, place->at[i]))
            window_move_rows(window, window_joined(window, range_of_one(place->at[i])));
        previous = window_row(window, place->at[i] - 1);
        window = window_row(window, place->at[i]);
    }
    // A new row that starts like the one before it is likely to be as long, and this saves growing it.
    if (!window->size && previous && previous->base == columns.low)
        window_reserve_cells(window, window_elements(previous));
    *before = window_range(window);
    window_move_cells(window, window_joined(window, columns));
    return window;
}

// Visiting and emptying

static bool any_row(Window *window, size_t dimensions, bool (*test)(Window *, void *), void *context) {
    if (dimensions == 1)
        return test(window, context);
    for (size_t i = 0; i < window->size; i++)
        if (any_row((Window *)window->items + i, dimensions - 1, test, context))
            return true;
    return false;
}

bool grid_any_row(Grid *grid, bool (*test)(Window *row, void *context), void *context) {
    return any_row(&grid->top, grid->dimensions, test, context);
}

// Returns how many cells the rows have room for.
static size_t release_rows(Heap *heap, Grid *grid, Window *window, size_t dimensions) {
    if (dimensions == 1) {
        grid->cost -= window->size;
        window_release_cells(heap, window);
        return window->capacity;
    }
    size_t capacity = 0;
    for (size_t i = 0; i < window->size; i++)
        capacity += release_rows(heap, grid, (Window *)window->items + i, dimensions - 1);
    return capacity;
}

void grid_clear(Heap *heap, Grid *grid) {
    size_t capacity = release_rows(heap, grid, &grid->top, grid->dimensions);
    grid->count = 0;
    if (grid->cost + capacity > MOST_KEPT)
        grid_free(grid);
}

static void free_windows(Window *window, size_t dimensions) {
    if (dimensions == 1) {
        window_free_cells(window);
        return;
    }
    for (size_t i = 0; i < window->size; i++)
        free_windows((Window *)window->items + i, dimensions - 1);
    window_free_rows(window);
}

void grid_free(Grid *grid) {
    free_windows(&grid->top, grid->dimensions);
    grid->top = (Window){0};
    grid->count = grid->cost = 0;
}
