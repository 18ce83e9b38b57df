// The elements whose subscripts are integers of magnitude at most 2^53.
//
// The dense window grows to take a new subscript while it stays compact, and other subscripts are hashed.
// Every so often a review moves the window to where the elements now are.
#pragma once

#include "runtime/array/array.h"

// The cell of a subscript that the window does not cover. The element is created if it is missing.
Value *integers_uncovered_cell(Heap *heap, Array *array, int64_t key);

// Removes the element and returns its value, or VALUE_ABSENT.
Value integers_take(Heap *heap, Array *array, int64_t key);

// The least subscript, of which there is one. Elements may move.
int64_t integers_least(Heap *heap, Array *array);
