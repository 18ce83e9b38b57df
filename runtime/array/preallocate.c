#include "runtime/array/preallocate.h"

#include "runtime/array/element.h"
#include "runtime/base/size.h"

// A loop may end in an error long before its limit. So no window is made more than twice as long as one that
// the program has filled by itself, apart from this many cells.
enum { FREE_ALLOWANCE = 1 << 20 };

static bool covers(const Window *window, Range range) {
    return window && window->base <= range.low && range.end <= window_range(window).end;
}

static bool is_path(Text subscript) {
    return tuple_word_count(subscript) > 1;
}

static void fill_holes(Window *window, Range range, Value fill) {
    Value *cells = window_cell(window, window_offset(window, range.low)).value;
    uint32_t filled = 0;
    for (size_t i = 0; i < range_size(range); i++) {
        filled += value_is_absent(cells[i]);
        cells[i] = value_is_absent(cells[i]) ? fill : cells[i];
    }
    window->holes -= filled;
    if (value_is_unset(fill))
        window->unset = (uint32_t)smaller((size_t)window->unset + filled, window->size);
}

// Tells a grid of each gap in the range, which is about to be filled.
static void note_gaps(Heap *heap, Array *array, Grid *grid, Text first, Window *row, Range range) {
    Coordinates place;
    tuple_coordinates(first, &place);
    const Value *cells = window_cell(row, window_offset(row, range.low)).value;
    for (size_t start = 0, end = 0; start < range_size(range); start = ++end) {
        while (end < range_size(range) && value_is_absent(cells[end]))
            end++;
        place.at[grid->dimensions - 1] = range.low + (int64_t)start;
        TupleSpace space;
        if (start < end)
            paths_note_filled(heap, array, grid, grid_tuple(grid, &place, &space), end - start);
    }
}

// Creating the first element in the ordinary way decides whether it belongs in a window. Returns that, or
// NULL.
static Window *create_first(Context *cx, Array *array, Text first, int64_t low, Value fill) {
    size_t length = array_length(array);
    Cell cell = is_path(first) ? element_of_tuple(cx, array, first) : element_integer(cx, array, low);
    if (array_length(array) > length)
        cell_exchange(cell, fill);
    if (cell.window || !is_path(first))
        return cell.window;
    paths_expect_row(&cx->heap, array);
    return element_of_tuple(cx, array, first).window;
}

static NOINLINE void create(Context *cx, Array *array, Text first, Range range, Value fill) {
    size_t allowance = smaller(2 * cx->heap.longest_window + FREE_ALLOWANCE, LARGEST_WINDOW);
    if (!integer_is_within(range.low, PAIR_LIMIT) || !integer_is_within(range.end, PAIR_LIMIT))
        return;
    // The compiler takes two integers for a pair, whose order of creation cannot be seen. That of larger ones
    // can.
    if (tuple_word_count(first) == 2 && grid_for(first).dimensions == 2 && !tuple_is_pair(first))
        return;
    Window *window = create_first(cx, array, first, range.low, fill);
    if (!window || (!covers(window, range) && range_size(window_joined(window, range)) > allowance))
        return;
    if (is_path(first))
        note_gaps(&cx->heap, array, paths_cover(array, first, range_size(range)), first, window, range);
    else if (!covers(window, range))
        integers_cover(array, window_joined(window, range));
    if (window->holes)
        fill_holes(window, range, fill);
}

void array_preallocate_at(Context *cx, Array *array, Text first, int64_t count, Value fill) {
    int64_t low = tuple_word_integer(tuple_word(first, tuple_last_integer(first)));
    Range range = {low, low + count};
    const Window *window = paths_find_row(array, first, &low);
    if (count > 0 && (!covers(window, range) || window->holes))
        create(cx, array, first, range, fill);
}

Array *array_preallocate(Context *cx, Array *array, int64_t count, Value fill) {
    Text first = tuple_take(&cx->tuple);
    if (!is_path(first) || cx->usual_subsep)
        array_preallocate_at(cx, array, first, count, fill);
    return array;
}
