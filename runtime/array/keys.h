// A snapshot of an array's subscripts, for `for (key in array)`. The loop may do anything to the array: every
// key of the snapshot is still visited. The caller ends a snapshot with keys_free.
//
// The natural order is the integers ascending, then the pairs by row and column, then the other strings as
// they were inserted. It depends on neither the hash seed nor the array's layout.
#pragma once

#include "runtime/array/array.h"

typedef struct Keys {
    size_t remaining;
    size_t integers, pairs; // how many of the remaining keys are stored as words, before the text
    const char *next;
    int64_t stored[]; // the integers, the packed pairs, then each text as a uint32_t length and its bytes
} Keys;

Keys *keys_of(const Array *array);

// In the order that PROCINFO["sorted_in"] names, which may be a function of the program.
Keys *keys_in_chosen_order(Context *cx, Array *array);

static inline bool keys_remain(const Keys *keys) {
    return keys->remaining != 0;
}

String *keys_next(Context *cx, Keys *keys);
void keys_free(Keys *keys);
