// asort() and asorti(): each fills `destination`, which may be the source, from subscript 1 up, and returns
// how many elements there are. `how` is one of gawk's "@..." orders, the name of a function of the program,
// or "" for the default. If the function runs `exit` or `next`, the destination is left as it was.
#pragma once

#include "runtime/array/array.h"

int64_t sort_values(Context *cx, Array *source, Array *destination, Text how);
int64_t sort_keys(Context *cx, Array *source, Array *destination, Text how);
