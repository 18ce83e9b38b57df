#include "runtime/array/copy.h"

#include "runtime/array/paths.h"
#include "runtime/array/preallocate.h"

// Returns how many cells it assigned. It stops at a hole, or at a subarray, which the loop must refuse.
static size_t assign_numbers(Heap *heap, Window *to, size_t offset, const Value *numbers, size_t count) {
    if (window_kind(to) == ELEMENTS_NUMBERS) {
        memmove(window_cell(to, offset).value, numbers, count * sizeof *numbers);
        return count;
    }
    for (size_t i = 0; i < count; i++) {
        Cell cell = window_cell(to, offset + i);
        if (value_is_array(*cell.value) || value_is_absent(*cell.value))
            return i;
        cell_assign(heap, cell, numbers[i]);
    }
    return count;
}

void copy_row(Context *cx, Keys *keys, Array *to, Array *from) {
    TupleSpace space;
    Text first = keys_path(keys, &space);
    int64_t column = 0;
    Window *source = paths_find_row(from, first, &column);
    Cell start;
    if (!source || !window_find(source, column, &start) || window_kind(source) != ELEMENTS_NUMBERS)
        return;
    size_t count = smaller(source->size - window_offset(source, column) - 1,
                           keys->kind == STORED_ENTRY ? keys->left_in_run : keys->remaining_of[keys->kind]);
    if (!keys_continue_for(keys, count))
        return;
    array_preallocate_at(cx, to, first, (int64_t)count + 1, value_of_number(0));
    Window *target = paths_find_row(to, first, &column);
    if (!target || !range_holds(window_range(target), column))
        return;
    size_t offset = window_offset(target, column);
    keys_skip(&cx->heap, keys,
              assign_numbers(&cx->heap, target, offset, start.value, smaller(count, target->size - offset)));
}
