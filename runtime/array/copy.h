// Copies whole rows for a loop whose body is `to[key] = from[key]`.
#pragma once

#include "runtime/array/keys.h"

enum { SHORTEST_COPY = 4 }; // in elements; the loop copies fewer as quickly by itself

void copy_row(Context *cx, Keys *keys, Array *to, Array *from);

// If the keys from the current one on are consecutive, and their elements are numbers in one window of
// `from`, this may do the work of all those iterations but the last, whose key is then current.
static inline void copy_ahead(Context *cx, Keys *keys, Array *to, Array *from) {
    if (keys_continue_for(keys, SHORTEST_COPY))
        copy_row(cx, keys, to, from);
}
