// Creates, all at once, the dense run of elements that a compiled loop is about to create one by one.
#pragma once

#include "runtime/array/array.h"
#include "runtime/value/context.h"

#define NO_ROW INT64_MIN

// Gives `fill`, which is 0 or unset, to each missing a[row, i] with `i` in the range, or a[i] if the row is
// NO_ROW. It may do less or nothing, so the loop still guards its subscripts. Returns the array.
Array *array_preallocate(Context *cx, Array *array, int64_t row, Range range, Value fill);
