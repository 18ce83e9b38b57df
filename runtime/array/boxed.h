// Operations on a dynamic value that may hold an array.
#pragma once

#include "runtime/value/context.h"

Array *value_expect_array(Context *cx, Value value); // borrowed
int64_t value_length(Context *cx, Value value);      // of a string or an array

// These take the value and return what replaces it.
Value value_require_array(Context *cx, Value value); // an unset value becomes an empty array
Value value_default_array(Heap *heap, Value value);  // likewise, but a scalar is left as it is
