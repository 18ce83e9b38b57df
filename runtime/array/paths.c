#include "runtime/array/paths.h"

#include "runtime/array/promotion.h"

#include <stdlib.h>

enum {
    // A tuple may have its entry in the text table as well as its cell, so its grid must be fuller than that
    // of pairs in order to take no more memory than hashing does.
    TUPLE_GROWTH_SPREAD = 4,
    TUPLE_PROMOTION_SPREAD = 3,

    MOST_GRIDS = PATTERN_SLOTS / 2,
    SAMPLED_TUPLES = 4 * MOST_GRIDS, // a review tries the patterns of this many
    TYPICAL_ENTRY_WORDS = 4,
};

static Paths *paths_of(Heap *heap, Array *array) {
    if (UNLIKELY(!array->paths)) {
        array->paths = memory_allocate(sizeof(Paths));
        *array->paths = (Paths){.pairs.dimensions = 2, .hashed_pairs.seed = tables_seed(heap->hash_seed)};
    }
    return array->paths;
}

static bool is_for_pairs(const Array *array, const Grid *grid) {
    return grid == &array->paths->pairs;
}

static bool has_deleted(const Array *array) {
    return array->paths && array->paths->has_deleted;
}

static size_t hashed_count(const Array *array, const Grid *grid) {
    return is_for_pairs(array, grid) ? array->paths->hashed_pairs.count : array->tables->texts.count;
}

static Grid *grid_of(const Array *array, Text tuple) {
    return array->paths && tuple_is_pair(tuple) ? &array->paths->pairs : paths_find_grid(array, tuple);
}

Window *paths_find_row(Array *array, Text tuple, int64_t *column) {
    if (tuple_word_count(tuple) == 1) {
        *column = tuple_word_integer(tuple_word(tuple, 0));
        return &array->dense;
    }
    Grid *grid = grid_of(array, tuple);
    return grid ? grid_find_row(grid, tuple, column) : NULL;
}

// Moving elements into a grid

static void take_tuples(Array *array, Grid *grid, Coordinates place, Window *row, Range columns) {
    TextTable *table = &array->tables->texts;
    for (int64_t column = columns.low; column < columns.end && table->count; column++) {
        place.at[grid->dimensions - 1] = column;
        TupleSpace space;
        Value value = text_table_make_run(table, grid_tuple(grid, &place, &space));
        if (!value_is_absent(value)) {
            cell_exchange(window_cell(row, window_offset(row, column)), value);
            grid->count++;
            array->paths->tuple_count++;
        }
    }
}

// Widens a row, and brings in the hashed elements that it now covers.
static Window *cover(Array *array, Grid *grid, const Coordinates *place, Range columns) {
    Range before;
    Window *row = grid_cover(grid, place, columns, &before);
    Range now = window_range(row);
    if (is_for_pairs(array, grid)) {
        grid->count +=
            integer_table_take_around(&array->paths->hashed_pairs, row, before, pair_pack(place->at[0], 0));
    } else if (array->tables->texts.has_tuples) {
        take_tuples(array, grid, *place, row, (Range){now.low, range_size(before) ? before.low : now.end});
        take_tuples(array, grid, *place, row, (Range){range_size(before) ? before.end : now.end, now.end});
    }
    return row;
}

// Whether the grid would be compact with that much more cost, and that many more elements.
static bool can_afford(const Array *array, const Grid *grid, size_t cost, size_t elements) {
    size_t spread = is_for_pairs(array, grid) ? GROWTH_SPREAD : TUPLE_GROWTH_SPREAD;
    return is_compact(grid->cost + cost, grid->count + elements,
                      spread_for(grid->count + hashed_count(array, grid), spread));
}

static void promote(Array *array, Grid *grid, Promotion *promotion) {
    promotion_choose_rows(promotion);
    size_t expected = grid->count + promotion->count;
    for (size_t row = 0; row < promotion->rows; row++) {
        Coordinates place = {0};
        promotion_locate_row(promotion, row, &place);
        Range columns = promotion->tallies[row].columns;
        if (promotion->tallies[row].count &&
            can_afford(array, grid, grid_cost_to_cover(grid, &place, columns),
                       expected - smaller(expected, grid->count)))
            cover(array, grid, &place, columns);
    }
}

// Reviewing pairs

static void hash_pairs(Paths *paths) {
    Range rows = window_range(&paths->pairs.top);
    for (int64_t row = rows.low; row < rows.end; row++)
        integer_table_add_outside(&paths->hashed_pairs, window_row(&paths->pairs.top, row), (Range){0, 0},
                                  pair_pack(row, 0));
    grid_free(&paths->pairs);
}

typedef void Visitor(Promotion *promotion, const Coordinates *place);

static void visit_pairs(const IntegerTable *table, Promotion *promotion, Visitor *visit) {
    Coordinates place = {0};
    for (size_t i = 0; i < table->capacity; i++) {
        place.at[0] = pair_row(table->slots[i].key);
        place.at[1] = pair_column(table->slots[i].key);
        if (!value_is_absent(table->slots[i].value))
            visit(promotion, &place);
    }
}

// A grid with a small share of the pairs is given up too, since it may stand where an outlier put it.
static NOINLINE void review_pairs(Array *array) {
    Paths *paths = array->paths;
    const IntegerTable *table = &paths->hashed_pairs;
    if (!can_afford(array, &paths->pairs, 0, 0) || paths->pairs.count * GROWTH_SPREAD < table->count)
        hash_pairs(paths);
    if (!table->count)
        return;
    int64_t typical = census_typical_key(table);
    Promotion promotion;
    promotion_start(&promotion, 2, spread_for(paths->pairs.count + table->count, PROMOTION_SPREAD),
                    &(Coordinates){{pair_row(typical), pair_column(typical)}});
    visit_pairs(table, &promotion, promotion_count);
    if (promotion_find_box(&promotion)) {
        visit_pairs(table, &promotion, promotion_tally);
        promote(array, &paths->pairs, &promotion);
    }
    promotion_free(&promotion);
}

static bool review_pairs_if_due(Array *array) {
    Paths *paths = array->paths;
    bool is_due = review_is_due(&paths->pair_churn, paths->pairs.count + paths->hashed_pairs.count);
    if (is_due)
        review_pairs(array);
    return is_due;
}

// Reviewing other tuples

static void index_grid(Paths *paths, size_t index) {
    TupleSpace space;
    size_t slot = pattern_slot(grid_tuple(&paths->grids.items[index], &(Coordinates){0}, &space));
    while (paths->slots[slot])
        slot = (slot + 1) % PATTERN_SLOTS;
    paths->slots[slot] = (uint8_t)(index + 1);
}

static void drop_empty_grids(Paths *paths) {
    size_t kept = 0;
    memset(paths->slots, 0, sizeof paths->slots);
    FOR_EACH_ITEM(grid, paths->grids) {
        if (!grid->count) {
            grid_free(grid);
            continue;
        }
        paths->grids.items[kept] = *grid;
        index_grid(paths, kept++);
    }
    paths->grids.count = kept;
}

static void hash_run(Heap *heap, Array *array, const TextEntry *run) {
    Text first = text_entry_key(run);
    Grid *grid = paths_find_grid(array, first);
    int64_t column = 0;
    Window *row = grid_find_row(grid, first, &column);
    Coordinates place;
    tuple_coordinates(first, &place);
    for (size_t i = 0; i < text_entry_run_length(run); i++, place.at[grid->dimensions - 1]++) {
        TupleSpace space;
        *text_table_insert(heap, &array->tables->texts, grid_tuple(grid, &place, &space)) =
            *window_cell(row, window_offset(row, column) + i).value;
        grid->count--;
    }
}

// Builds the text table again, with an entry of its own for each element of a run.
static void hash_tuples(Heap *heap, Array *array) {
    TextTable old = array->tables->texts;
    array->tables->texts = text_table_empty(heap);
    size_t cursor = old.first;
    for (const TextEntry *entry; (entry = text_table_next(&old, &cursor));) {
        if (text_entry_is_run(entry))
            hash_run(heap, array, entry);
        else
            *text_table_insert(heap, &array->tables->texts, text_entry_key(entry)) =
                value_retain(entry->value);
    }
    text_table_clear_entirely(heap, &old);
    text_table_free(&old);
    array->paths->tuple_count = 0;
    drop_empty_grids(array->paths);
}

// The grid of any key, which is opened if there is room; or NULL.
static Grid *open_grid(Heap *heap, Array *array, Text key) {
    if (!key_is_tuple(key) || tuple_word_count(key) > LONGEST_PATTERN)
        return NULL;
    Grid *known = paths_find_grid(array, key);
    if (known)
        return known;
    Grid fresh = grid_for(key);
    if (!fresh.dimensions || paths_of(heap, array)->grids.count == MOST_GRIDS)
        return NULL;
    VECTOR_PUSH(array->paths->grids, fresh);
    index_grid(array->paths, array->paths->grids.count - 1);
    return paths_find_grid(array, key);
}

// The first keys of a hash table's index are a random sample.
static void start_promotions(Heap *heap, Array *array, Promotion *promotions) {
    const TextTable *table = &array->tables->texts;
    for (size_t i = 0, sampled = 0; i < table->slot_count && sampled < SAMPLED_TUPLES; i++) {
        if (!table->slots[i].place)
            continue;
        sampled++;
        Text key = text_entry_key(text_table_entry(table, table->slots[i].place - 1));
        const Grid *grid = open_grid(heap, array, key);
        if (!grid || promotions[grid - array->paths->grids.items].censuses)
            continue;
        Coordinates place;
        tuple_coordinates(key, &place);
        promotion_start(&promotions[grid - array->paths->grids.items], grid->dimensions,
                        spread_for(array_length(array), TUPLE_PROMOTION_SPREAD), &place);
    }
}

static void visit_tuples(const Array *array, Promotion *promotions, Visitor *visit) {
    size_t cursor = 0;
    for (const TextEntry *entry; (entry = text_table_next(&array->tables->texts, &cursor));) {
        Text key = text_entry_key(entry);
        const Grid *grid =
            key_is_tuple(key) && !text_entry_is_run(entry) ? paths_find_grid(array, key) : NULL;
        Promotion *promotion = grid ? &promotions[grid - array->paths->grids.items] : NULL;
        if (promotion && promotion->censuses) {
            Coordinates place;
            tuple_coordinates(key, &place);
            visit(promotion, &place);
        }
    }
}

static NOINLINE void review_tuples(Heap *heap, Array *array) {
    size_t hashed = array->tables->texts.count;
    if (array->paths && array->paths->tuple_count && array->paths->tuple_count * MOST_GRIDS < hashed)
        hash_tuples(heap, array);
    Promotion promotions[MOST_GRIDS] = {0};
    start_promotions(heap, array, promotions);
    Paths *paths = array->paths;
    if (!paths || !paths->grids.count)
        return;
    visit_tuples(array, promotions, promotion_count);
    bool is_hopeful = false;
    for (size_t i = 0; i < paths->grids.count; i++) {
        bool is_common = promotions[i].censuses &&
                         (paths->grids.items[i].count + promotions[i].count) * MOST_GRIDS >= hashed;
        if (is_common && promotion_find_box(&promotions[i])) {
            is_hopeful = true;
        } else {
            promotion_free(&promotions[i]);
            promotions[i] = (Promotion){0};
        }
    }
    if (is_hopeful)
        visit_tuples(array, promotions, promotion_tally);
    for (size_t i = 0; i < paths->grids.count; i++) {
        promote(array, &paths->grids.items[i], &promotions[i]);
        promotion_free(&promotions[i]);
    }
    drop_empty_grids(paths);
    text_table_fit_index(heap, &array->tables->texts);
}

void paths_expect_row(Heap *heap, Array *array) {
    if (array->tables && array->tables->texts.words_used <= (size_t)SAMPLED_TUPLES * TYPICAL_ENTRY_WORDS &&
        !has_deleted(array))
        review_tuples(heap, array);
}

// Adding

// Adds a cell at the end of the row, if there is room. An empty row starts at that column.
static bool try_append(Grid *grid, Window *row, int64_t column, Cell *cell) {
    if (row && !row->size)
        row->base = column;
    if (!row || !window_can_append(row, column))
        return false;
    grid->cost++;
    *cell = window_append_unset(row);
    return true;
}

// Grows the grid to take the element, if it would stay compact. An empty grid has kept its rows from before
// it was cleared; if they lie too far from this element, it starts again.
static NOINLINE bool try_grow(Heap *heap, Array *array, Grid *grid, const Coordinates *place, Cell *cell) {
    int64_t column = place->at[grid->dimensions - 1];
    if (!can_afford(array, grid, grid_cost_to_cover(grid, place, range_of_one(column)), 0)) {
        if (grid->count)
            return false;
        grid_free(grid);
    }
    Window *row = cover(array, grid, place, range_of_one(column));
    heap->longest_window = larger(heap->longest_window, row->size);
    *cell = window_cell(row, window_offset(row, column));
    window_fill_hole(*cell);
    return true;
}

static bool try_fill_hole(Window *row, int64_t column, Cell *cell) {
    if (!row || !window_find(row, column, cell))
        return false;
    window_fill_hole(*cell);
    return true;
}

// If no row has cells, so that the cost is only that of their headers, moves them to lie around `row`.
static void move_empty_rows(Grid *grid, int64_t row) {
    size_t rows = grid->top.size;
    if (grid->cost == rows * WINDOW_COST && integer_is_within(row, PAIR_LIMIT - (int64_t)rows))
        grid->top.base = row - (int64_t)rows / 4;
}

Cell paths_add_pair(Heap *heap, Array *array, int64_t pair) {
    Grid *grid = &paths_of(heap, array)->pairs;
    move_empty_rows(grid, pair_row(pair));
    Window *row = window_row(&grid->top, pair_row(pair));
    Coordinates place;
    place.at[0] = pair_row(pair);
    place.at[1] = pair_column(pair);
    Cell cell;
    if (try_fill_hole(row, place.at[1], &cell) || try_append(grid, row, place.at[1], &cell) ||
        try_grow(heap, array, grid, &place, &cell)) {
        grid->count++;
        return cell;
    }
    return review_pairs_if_due(array)
               ? paths_add_pair(heap, array, pair)
               : (Cell){integer_table_add(&array->paths->hashed_pairs, pair, VALUE_UNSET)};
}

static bool try_add_to_grid(Heap *heap, Array *array, Grid *grid, Text tuple, Cell *cell) {
    int64_t column = 0;
    Window *row = grid_find_row(grid, tuple, &column);
    if (try_fill_hole(row, column, cell) || try_append(grid, row, column, cell))
        return true;
    Coordinates place;
    tuple_coordinates(tuple, &place);
    return try_grow(heap, array, grid, &place, cell);
}

Cell paths_add_tuple(Heap *heap, Array *array, Grid *grid, Text tuple, uint32_t hash) {
    Tables *tables = array->tables;
    Cell cell;
    if (grid && try_add_to_grid(heap, array, grid, tuple, &cell)) {
        paths_note_filled(heap, array, grid, tuple, 1);
        return cell;
    }
    if (has_deleted(array) ||
        !review_is_due(&tables->tuple_churn, tables->texts.words_used / TYPICAL_ENTRY_WORDS))
        return (Cell){text_table_add(heap, &tables->texts, tuple, hash)};
    review_tuples(heap, array);
    return paths_add_tuple(heap, array, paths_find_grid(array, tuple), tuple,
                           text_table_hash(&tables->texts, KEY_TUPLE, tuple));
}

Grid *paths_cover(Array *array, Text tuple, size_t count) {
    Grid *grid = grid_of(array, tuple);
    Coordinates place;
    tuple_coordinates(tuple, &place);
    int64_t column = place.at[grid->dimensions - 1];
    cover(array, grid, &place, (Range){column, column + (int64_t)count});
    return grid;
}

void paths_note_filled(Heap *heap, Array *array, Grid *grid, Text tuple, size_t count) {
    grid->count += count;
    if (is_for_pairs(array, grid))
        return;
    array->paths->tuple_count += count;
    text_table_add_run(heap, &array->tables->texts, tuple, count);
}

// Removing

Value paths_take_pair(Array *array, int64_t pair) {
    Paths *paths = array->paths;
    Value value = VALUE_ABSENT;
    Cell cell;
    if (paths_find_pair(array, pair_row(pair), pair_column(pair), &cell)) {
        paths->pairs.cost -= cell.window->size;
        value = window_take(cell);
        paths->pairs.cost += cell.window->size;
        paths->pairs.count -= !value_is_absent(value);
    } else if (paths) {
        value = integer_table_take(&paths->hashed_pairs, pair);
    }
    if (!value_is_absent(value))
        review_pairs_if_due(array);
    return value;
}

void paths_prepare_deletion(Heap *heap, Array *array) {
    array->paths->has_deleted = true;
    hash_tuples(heap, array);
}

int64_t paths_least_pair(Array *array) {
    Paths *paths = array->paths;
    int64_t least = INT64_MAX;
    size_t passed = 0;
    for (int64_t row = paths->pairs.top.base; paths->pairs.count && least == INT64_MAX; row++) {
        const Window *cells = window_row(&paths->pairs.top, row);
        size_t holes = leading_holes(cells);
        if (holes < cells->size)
            least = pair_pack(row, cells->base + (int64_t)holes);
        passed += holes + 1;
    }
    if (passed > FREE_CELLS && scans_cost_more_than_hashing(&paths->holes_passed, passed, paths->pairs.cost))
        hash_pairs(paths);
    int64_t hashed = integer_table_least(&paths->hashed_pairs);
    return hashed < least ? hashed : least;
}

// An array is often filled again as it was before, so it keeps the grids that it has used.
void paths_clear(Heap *heap, Paths *paths) {
    if (paths->hashed_pairs.count)
        integer_table_clear(heap, &paths->hashed_pairs);
    grid_clear(heap, &paths->pairs);
    if (paths->grids.count)
        drop_empty_grids(paths);
    FOR_EACH_ITEM(grid, paths->grids)
        grid_clear(heap, grid);
    paths->tuple_count = paths->pair_churn = 0;
    paths->has_deleted = false;
}

void paths_free(Paths *paths) {
    integer_table_free(&paths->hashed_pairs);
    grid_free(&paths->pairs);
    FOR_EACH_ITEM(grid, paths->grids)
        grid_free(grid);
    free(paths->grids.items);
    free(paths);
}
