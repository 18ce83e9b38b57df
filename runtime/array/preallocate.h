// Creates, all at once, the dense run of elements that a loop is about to create one by one.
#pragma once

#include "runtime/array/array.h"
#include "runtime/value/context.h"

// `first` is a tuple of one integer, or a path. Gives `fill`, which is 0 or unset, to the missing ones of
// `count` elements from there on, in ascending order of the last integer. It may do less or nothing, so the
// loop still guards its subscripts.
void array_preallocate_at(Context *cx, Array *array, Text first, int64_t count, Value fill);

// The same, but it takes the parts in cx->tuple, and returns the array.
Array *array_preallocate(Context *cx, Array *array, int64_t count, Value fill);
