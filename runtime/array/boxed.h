// Operations on a dynamic value that may hold an array.
//
// An untyped variable is passed by reference if the function goes on to use it as an array, and otherwise by
// value. Usually the caller just makes it an array. Where typeof() or isarray() could tell, it makes a
// *placeholder*: an empty array that counts as untyped until something uses it as an array. If nothing has
// when the call returns, the variable is unset again.
#pragma once

#include "runtime/array/array.h"
#include "runtime/value/context.h"

Array *value_expect_array(Context *cx, Value value); // borrowed
int64_t value_length(Context *cx, Value value);      // of a string or an array

static inline bool value_is_placeholder(Value value) {
    return value_is_array(value) && value_as_array(value)->is_placeholder &&
           !array_length(value_as_array(value));
}

static inline void array_confirm(Array *array) {
    array->is_placeholder = false;
}

// These take the value and return what replaces it.
Value value_require_array(Context *cx, Value value); // an unset value becomes an empty array
Value value_default_array(Heap *heap, Value value);  // likewise, but a scalar is left as it is
Value value_default_placeholder(Heap *heap, Value value);
Value value_drop_placeholder(Heap *heap, Value value); // before a use as a scalar

// After a call. A placeholder that an outer call is still passing stays.
Value value_settle_placeholder(Heap *heap, Value value);
