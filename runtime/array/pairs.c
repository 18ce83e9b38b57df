#include "runtime/array/pairs.h"

#include "runtime/array/census.h"
#include "runtime/base/memory.h"
#include "runtime/base/size.h"

#include <stdlib.h>

// A row's header is the size of four cells, so rows must lie closer together than cells do.
enum { ROW_GROWTH_SPREAD = 2, ROW_PROMOTION_SPREAD = 1 };

// A grid within these sizes keeps its storage when it is cleared.
enum { MOST_KEPT_ROWS = 16, MOST_KEPT_CELLS = 128 };

static Window *row_at(const Array *array, int64_t row) {
    return (Window *)array->grid.items + window_offset(&array->grid, row);
}

static size_t cell_spread(const Array *array, size_t usual) {
    return spread_for(array->grid_count + array->tables->pairs.count, usual);
}

static bool grid_is_compact(const Array *array, size_t rows, size_t cells) {
    return is_compact(rows, array->grid_count, ROW_GROWTH_SPREAD) &&
           is_compact(cells, array->grid_count, cell_spread(array, GROWTH_SPREAD));
}

void pairs_cover(Array *array, int64_t row, Range columns) {
    Window *cells = row_at(array, row);
    Range before = window_range(cells);
    array->tables->grid_cells += range_size(columns) - cells->size;
    window_move_cells(cells, columns);
    array->grid_count += integer_table_take_around(&array->tables->pairs, cells, before, pair_pack(row, 0));
}

// A new row is likely to be as long as the one before it, and making room for that saves growing it.
static void reserve_new_row(Array *array, int64_t row) {
    if (!range_holds(window_range(&array->grid), row - 1))
        return;
    size_t likely = row_at(array, row - 1)->size;
    if (grid_is_compact(array, 0, array->tables->grid_cells + likely))
        window_reserve_cells(row_at(array, row), likely);
}

static bool grow_to(Array *array, int64_t row, int64_t column) {
    bool has_row = range_holds(window_range(&array->grid), row);
    Window cells = has_row ? *row_at(array, row) : (Window){0};
    Range rows = window_joined(&array->grid, (Range){row, row + 1});
    Range columns = window_joined(&cells, (Range){column, column + 1});
    if (!grid_is_compact(array, range_size(rows),
                         array->tables->grid_cells + range_size(columns) - cells.size))
        return false;
    if (!has_row)
        window_move_rows(&array->grid, rows);
    if (!cells.size)
        reserve_new_row(array, row);
    pairs_cover(array, row, columns);
    return true;
}

void pairs_free_grid(Array *array) {
    window_free_rows(&array->grid);
    array->grid_count = array->tables->grid_cells = 0;
}

static void hash_whole_grid(Array *array) {
    Range rows = window_range(&array->grid);
    for (int64_t row = rows.low; row < rows.end; row++)
        integer_table_add_outside(&array->tables->pairs, row_at(array, row), (Range){0, 0},
                                  pair_pack(row, 0));
    pairs_free_grid(array);
}

static Range crowded_rows(const IntegerTable *table) {
    Census census;
    census_start(&census, pair_row(census_typical_key(table)));
    for (size_t i = 0; i < table->capacity; i++)
        if (!value_is_absent(table->slots[i].value))
            census_count(&census, pair_row(table->slots[i].key));
    return census_compact_range(&census, ROW_PROMOTION_SPREAD);
}

// The hashed pairs of one row.
typedef struct Tally {
    size_t count;
    Range columns;
} Tally;

static Tally *tally_rows(const IntegerTable *table, Range rows) {
    Tally *tallies = memory_allocate_zeroed(range_size(rows), sizeof(Tally));
    for (size_t i = 0; i < table->capacity; i++) {
        int64_t pair = table->slots[i].key;
        if (value_is_absent(table->slots[i].value) || !range_holds(rows, pair_row(pair)))
            continue;
        Tally *tally = &tallies[pair_row(pair) - rows.low];
        Range point = {pair_column(pair), pair_column(pair) + 1};
        tally->columns = tally->count++ ? range_joined(tally->columns, point) : point;
    }
    return tallies;
}

// Forgets the tallies of rows that their pairs would fill poorly, and returns how many pairs are left.
static size_t choose_rows(const Array *array, Range rows, Tally *tallies) {
    size_t chosen = 0;
    for (int64_t row = rows.low; row < rows.end; row++) {
        Tally *tally = &tallies[row - rows.low];
        Window cells = range_holds(window_range(&array->grid), row) ? *row_at(array, row) : (Window){0};
        tally->columns = window_joined(&cells, tally->columns);
        if (range_size(tally->columns) - cells.size > tally->count * cell_spread(array, PROMOTION_SPREAD))
            tally->count = 0;
        chosen += tally->count;
    }
    return chosen;
}

static void promote_rows(Array *array) {
    Range rows = crowded_rows(&array->tables->pairs);
    Tally *tallies = tally_rows(&array->tables->pairs, rows);
    size_t chosen = choose_rows(array, rows, tallies);
    Range joined = window_joined(&array->grid, rows);
    if (chosen && is_compact(range_size(joined), array->grid_count + chosen, ROW_PROMOTION_SPREAD)) {
        window_move_rows(&array->grid, joined);
        for (int64_t row = rows.low; row < rows.end; row++)
            if (tallies[row - rows.low].count)
                pairs_cover(array, row, tallies[row - rows.low].columns);
    }
    free(tallies);
}

// A grid with a small share of the pairs is given up too, since it may stand where an outlier put it.
static NOINLINE void review(Array *array) {
    const Tables *tables = array->tables;
    if (!grid_is_compact(array, array->grid.size, tables->grid_cells) ||
        array->grid_count * GROWTH_SPREAD < tables->pairs.count)
        hash_whole_grid(array);
    if (tables->pairs.count)
        promote_rows(array);
}

static void note_churn(Array *array) {
    if (review_is_due(&array->tables->pair_churn, array->grid_count + array->tables->pairs.count))
        review(array);
}

static NOINLINE Cell add(Heap *heap, Array *array, int64_t pair) {
    int64_t row = pair_row(pair);
    int64_t column = pair_column(pair);
    Cell cell;
    if (!grow_to(array, row, column))
        note_churn(array);
    if (!grid_find(&array->grid, row, column, &cell))
        return (Cell){integer_table_add(&array->tables->pairs, pair, VALUE_UNSET)};
    heap->longest_window = larger(heap->longest_window, cell.window->size);
    array->grid_count++;
    window_fill_hole(cell);
    return cell;
}

// The row that the pair can simply be appended to, or NULL. A row that is empty may as well start at the
// pair, and rows that are all empty may move to where they are needed.
static Window *row_with_room(Array *array, int64_t row, int64_t column) {
    Window *grid = &array->grid;
    if (!array->tables->grid_cells && grid->size <= MOST_KEPT_ROWS &&
        integer_is_within(row, PAIR_LIMIT - MOST_KEPT_ROWS))
        grid->base = row - (int64_t)grid->size / 4;
    if (!range_holds(window_range(grid), row))
        return NULL;
    Window *cells = row_at(array, row);
    if (!cells->size)
        cells->base = column;
    return window_can_append(cells, column) ? cells : NULL;
}

Cell pairs_uncovered_cell(Heap *heap, Array *array, int64_t pair) {
    Tables *tables = array_tables(heap, array);
    Window *row = tables->pairs.count ? NULL : row_with_room(array, pair_row(pair), pair_column(pair));
    if (row) {
        tables->grid_cells++;
        array->grid_count++;
        return window_append_unset(row);
    }
    Value *value = tables->pairs.count ? integer_table_find(&tables->pairs, pair) : NULL;
    return value ? (Cell){value} : add(heap, array, pair);
}

Value pairs_take(Array *array, int64_t pair) {
    Value value = VALUE_ABSENT;
    Cell cell;
    if (grid_find(&array->grid, pair_row(pair), pair_column(pair), &cell)) {
        array->tables->grid_cells -= cell.window->size;
        value = window_take(cell);
        array->tables->grid_cells += cell.window->size;
        array->grid_count -= !value_is_absent(value);
    } else if (array->tables) {
        value = integer_table_take(&array->tables->pairs, pair);
    }
    if (!value_is_absent(value))
        note_churn(array);
    return value;
}

int64_t pairs_least(Array *array) {
    Tables *tables = array->tables;
    int64_t least = INT64_MAX;
    size_t passed = 0;
    for (int64_t row = array->grid.base; array->grid_count && least == INT64_MAX; row++) {
        const Window *cells = row_at(array, row);
        size_t holes = leading_holes(cells);
        if (holes < cells->size)
            least = pair_pack(row, cells->base + (int64_t)holes);
        passed += holes + 1;
    }
    if (passed > FREE_CELLS &&
        search_is_too_dear(&tables->holes_passed, passed, tables->grid_cells + array->grid.size))
        hash_whole_grid(array);
    int64_t hashed = integer_table_least(&tables->pairs);
    return hashed < least ? hashed : least;
}

void pairs_clear(Heap *heap, Array *array) {
    Tables *tables = array->tables;
    if (tables->pairs.count)
        integer_table_clear(heap, &tables->pairs);
    tables->pair_churn = 0;
    if (!tables->grid_cells)
        return;
    Window *rows = array->grid.items;
    size_t capacity = 0;
    for (size_t i = 0; i < array->grid.size; i++) {
        if (rows[i].size)
            window_release_cells(heap, &rows[i]);
        capacity += rows[i].capacity;
    }
    array->grid_count = tables->grid_cells = 0;
    if (array->grid.capacity > MOST_KEPT_ROWS || capacity > MOST_KEPT_CELLS)
        pairs_free_grid(array);
}
