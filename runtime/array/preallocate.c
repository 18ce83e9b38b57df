#include "runtime/array/preallocate.h"

#include "runtime/array/element.h"
#include "runtime/base/size.h"

// A loop may end in an error long before its limit. So no window is made more than twice as long as one that
// the program has filled by itself, apart from this many cells.
enum { FREE_ALLOWANCE = 1 << 20 };

static bool covers(const Window *window, Range range) {
    return window && window->base <= range.low && range.end <= window_range(window).end;
}

// Returns how many there were.
static size_t fill_holes(Window *window, Range range, Value fill) {
    Value *cells = window_cell(window, window_offset(window, range.low)).value;
    uint32_t filled = 0;
    for (size_t i = 0; i < range_size(range); i++) {
        filled += value_is_absent(cells[i]);
        cells[i] = value_is_absent(cells[i]) ? fill : cells[i];
    }
    window->holes -= filled;
    window->others -= filled;
    if (value_is_unset(fill))
        window->unset = (uint32_t)smaller((size_t)window->unset + filled, window->size);
    return filled;
}

// Creating the first element in the ordinary way decides whether it belongs in a window. Returns that, or
// NULL.
static Window *create_first(Context *cx, Array *array, int64_t row, int64_t low, Value fill) {
    size_t length = array_length(array);
    Cell first = row == NO_ROW ? element_integer(cx, array, low) : element_integers(cx, array, row, low);
    if (array_length(array) > length)
        cell_exchange(first, fill);
    return first.window;
}

static NOINLINE void create(Context *cx, Array *array, int64_t row, Range range, Value fill) {
    size_t allowance = smaller(2 * cx->heap.longest_window + FREE_ALLOWANCE, LARGEST_WINDOW);
    if (!integer_is_within(range.low, PAIR_LIMIT) || !integer_is_within(range.end, PAIR_LIMIT))
        return;
    Window *window = create_first(cx, array, row, range.low, fill);
    if (!window)
        return;
    if (!covers(window, range)) {
        Range joined = window_joined(window, range);
        if (range_size(joined) > allowance)
            return;
        row == NO_ROW ? integers_cover(array, joined) : pairs_cover(array, row, joined);
    }
    size_t filled = window->holes ? fill_holes(window, range, fill) : 0;
    array->grid_count += row == NO_ROW ? 0 : filled;
}

Array *array_preallocate(Context *cx, Array *array, int64_t row, Range range, Value fill) {
    const Window *window = row == NO_ROW ? &array->dense : grid_row(&array->grid, row);
    if (range.low < range.end && (row == NO_ROW || cx->usual_subsep) &&
        (!covers(window, range) || window->holes))
        create(cx, array, row, range, fill);
    return array;
}
