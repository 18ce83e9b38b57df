#include "runtime/array/integers.h"

#include "runtime/array/census.h"
#include "runtime/base/size.h"

// A window that is half full is not worth moving.
enum { TIDY_SPREAD = 2 };

static size_t dense_count(const Array *array) {
    return window_elements(&array->dense);
}

static size_t hashed_count(const Array *array) {
    return array->tables ? array->tables->integers.count : 0;
}

static size_t cell_spread(const Array *array, size_t usual) {
    return spread_for(dense_count(array) + hashed_count(array), usual);
}

void integers_cover(Array *array, Range range) {
    Range before = window_range(&array->dense);
    window_move_cells(&array->dense, range);
    if (array->tables)
        integer_table_take_around(&array->tables->integers, &array->dense, before, 0);
}

static int64_t dense_median(const Array *array) {
    const Value *cells = array->dense.items;
    size_t offset = 0;
    for (size_t seen = 0; (seen += !value_is_absent(cells[offset])) <= dense_count(array) / 2;)
        offset++;
    return array->dense.base + (int64_t)offset;
}

// Where the window would do most good. There is at least one element.
static Range best_range(const Array *array) {
    bool mostly_dense = dense_count(array) >= hashed_count(array);
    Census census;
    census_start(&census, mostly_dense ? dense_median(array) : census_typical_key(&array->tables->integers));
    const Value *cells = array->dense.items;
    for (size_t i = 0; i < array->dense.size; i++)
        if (!value_is_absent(cells[i]))
            census_count(&census, array->dense.base + (int64_t)i);
    if (hashed_count(array)) {
        const IntegerTable *table = &array->tables->integers;
        for (size_t i = 0; i < table->capacity; i++)
            if (!value_is_absent(table->slots[i].value))
                census_count(&census, table->slots[i].key);
    }
    return census_compact_range(&census, cell_spread(array, PROMOTION_SPREAD));
}

// The window without the holes at its ends.
static Range trimmed_range(const Window *window) {
    size_t start = leading_holes(window);
    size_t end = start < window->size ? window->size - trailing_holes(window) : start;
    return (Range){window->base + (int64_t)start, window->base + (int64_t)end};
}

static NOINLINE void review(Heap *heap, Array *array) {
    if (!hashed_count(array) && is_compact(array->dense.size, dense_count(array), TIDY_SPREAD))
        return;
    Range range = trimmed_range(&array->dense);
    if (hashed_count(array) ||
        !is_compact(range_size(range), dense_count(array), cell_spread(array, PROMOTION_SPREAD))) {
        range = best_range(array);
        IntegerTable *table = &array_tables(heap, array)->integers;
        integer_table_add_outside(table, &array->dense, range, 0);
    }
    integers_cover(array, range);
    window_fit_cells(&array->dense);
}

// Hashed elements may lie just beyond the key, and nothing else would bring them in. If that is all of them,
// the window gets no holes to spare, so that its kind can narrow.
static void grow_past(Array *array, Range needed, int64_t key) {
    int64_t spare = (int64_t)smaller(range_size(needed) / 2, LARGEST_WINDOW - range_size(needed));
    int64_t beyond = key < array->dense.base ? key - spare : key + spare;
    Range wider = range_intersection(range_joined(needed, range_of_one(beyond)),
                                     (Range){-EXACT_INTEGER_LIMIT, EXACT_INTEGER_LIMIT + 1});
    const IntegerTable *table = &array->tables->integers;
    bool takes_all = true;
    for (size_t i = 0; takes_all && i < table->capacity; i++) {
        if (!value_is_absent(table->slots[i].value)) {
            takes_all = range_holds(wider, table->slots[i].key);
            needed = range_joined(needed, range_of_one(table->slots[i].key));
        }
    }
    integers_cover(array, takes_all ? needed : wider);
}

static bool grow_to(Array *array, int64_t key) {
    if (!dense_count(array))
        window_drop_cells(&array->dense);
    Range needed = window_joined(&array->dense, range_of_one(key));
    if (!is_compact(range_size(needed), dense_count(array), cell_spread(array, GROWTH_SPREAD)))
        return false;
    if (hashed_count(array))
        grow_past(array, needed, key);
    else
        integers_cover(array, needed);
    return true;
}

static NOINLINE Cell add(Heap *heap, Array *array, int64_t key) {
    if (!grow_to(array, key) &&
        review_is_due(&array->integer_churn, dense_count(array) + hashed_count(array)))
        review(heap, array);
    heap->longest_window = larger(heap->longest_window, array->dense.size);
    Cell cell;
    if (!window_find(&array->dense, key, &cell))
        return (Cell){integer_table_add(&array_tables(heap, array)->integers, key, VALUE_UNSET)};
    window_fill_hole(cell);
    return cell;
}

// A key that is a few past the last, where there is room, needs no more than a few holes.
Cell integers_uncovered_cell(Heap *heap, Array *array, int64_t key) {
    Window *dense = &array->dense;
    size_t offset = window_offset(dense, key);
    if (offset - dense->size < GROWTH_SPREAD && offset < dense->capacity && !hashed_count(array) &&
        (offset == dense->size || (dense->size && is_compact(offset, dense_count(array), GROWTH_SPREAD)))) {
        for (; dense->size < offset; dense->holes++)
            *window_cell(dense, dense->size++).value = VALUE_ABSENT;
        return window_append_unset(dense);
    }
    Value *value = hashed_count(array) ? integer_table_find(&array->tables->integers, key) : NULL;
    return value ? (Cell){value} : add(heap, array, key);
}

Value integers_take(Heap *heap, Array *array, int64_t key) {
    Value value = VALUE_ABSENT;
    Cell cell;
    if (window_find(&array->dense, key, &cell))
        value = window_take(cell);
    else if (array->tables)
        value = integer_table_take(&array->tables->integers, key);
    if (!value_is_absent(value) &&
        review_is_due(&array->integer_churn, dense_count(array) + hashed_count(array)))
        review(heap, array);
    return value;
}

int64_t integers_least(Heap *heap, Array *array) {
    int64_t least = INT64_MAX;
    if (dense_count(array)) {
        size_t holes = leading_holes(&array->dense);
        least = array->dense.base + (int64_t)holes;
        if (holes > FREE_CELLS && scans_cost_more_than_hashing(&array_tables(heap, array)->holes_passed,
                                                               holes, array->dense.size)) {
            integer_table_add_outside(&array->tables->integers, &array->dense, (Range){0, 0}, 0);
            window_drop_cells(&array->dense);
        }
    }
    int64_t hashed = array->tables ? integer_table_least(&array->tables->integers) : INT64_MAX;
    return hashed < least ? hashed : least;
}
