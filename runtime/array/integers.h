// The elements whose subscripts are integers of magnitude at most 2^53.
//
// The dense window grows to take a new subscript while it stays compact, and other subscripts are hashed.
// Every so often a review moves the window to where the elements now are.
#pragma once

#include "runtime/array/array.h"

// The cell of a subscript that the window does not cover. The element is created if it is missing.
Cell integers_uncovered_cell(Heap *heap, Array *array, int64_t key);

// Whether the subscript is the next after the dense window's last, and can simply be added to it.
static inline bool integers_can_append(const Array *array, int64_t key) {
    return window_can_append(&array->dense, key) && !(array->tables && array->tables->integers.count);
}

// Moves the window to a range that covers all its elements, and brings in the hashed ones that it now covers.
void integers_cover(Array *array, Range range);

// Removes the element and returns its value, or VALUE_ABSENT.
Value integers_take(Heap *heap, Array *array, int64_t key);

// The least subscript, of which there is one. Elements may move.
int64_t integers_least(Heap *heap, Array *array);
