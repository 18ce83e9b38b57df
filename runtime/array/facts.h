// Stores facts under names that are C strings, for the arrays that the runtime fills: PROCINFO, stat()'s
// result and their like.
#pragma once

#include "runtime/array/array.h"
#include "runtime/value/context.h"

// Takes `value`. The key needs no padding.
void array_put(Context *cx, Array *array, Text key, Value value);

void array_put_number(Context *cx, Array *array, const char *key, double number);
void array_put_string(Context *cx, Array *array, const char *key, const char *string);
