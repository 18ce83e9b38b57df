// Creates, all at once, the dense run of elements that a compiled loop is about to create one by one.
#pragma once

#include "runtime/array/array.h"
#include "runtime/value/context.h"

// Takes the parts in cx->tuple, which are one integer or a path. Gives `fill`, which is 0 or unset, to the
// missing ones of `count` elements from that subscript on, in ascending order of its last integer. It may do
// less or nothing, so the loop still guards its subscripts. Returns the array.
Array *array_preallocate(Context *cx, Array *array, int64_t count, Value fill);
