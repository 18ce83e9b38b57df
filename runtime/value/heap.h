// The heap: where strings and arrays come from. Small strings have a free list for each size, and the rest
// use malloc. A heap, and all that came from it, belongs to one thread.
#pragma once

#include "runtime/base/arena.h"
#include "runtime/base/report.h"
#include "runtime/value/value.h"

enum {
    STRING_SIZE_STEP = 16,    // small strings are sized in multiples of this, header included
    STRING_SMALL_CLASSES = 32 // a small string's class is its size in steps
};

typedef struct StringPool {
    String *free[STRING_SMALL_CLASSES];
    Arena slabs;
    size_t carved;          // small strings ever cut from the slabs
    size_t large;           // strings now held by malloc
    uint16_t initial_flags; // STRING_SINGLE_BYTE unless the locale is UTF-8
} StringPool;

struct Heap {
    StringPool strings;
    String *empty; // ""
    bool utf8;     // strings hold characters, not bytes

    uint64_t hash_seed;
    size_t live_arrays;                           // for the leak check
    void (*free_array)(Heap *heap, Array *array); // array_free, which lies in a layer above this one
    Reporter *reporter;                           // hears of a string or an array that passes a limit
};
