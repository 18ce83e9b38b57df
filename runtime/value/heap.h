// The heap: where strings and arrays come from. Strings have a free list for each size, and the blocks of
// long ones use malloc. A heap, and all that came from it, belongs to one thread.
#pragma once

#include "runtime/base/arena.h"
#include "runtime/base/report.h"
#include "runtime/value/value.h"

enum {
    STRING_SIZE_STEP = 16,    // strings are sized in multiples of this, header included
    STRING_SIZE_CLASSES = 32, // a string's class is its size in steps
    STRING_UNPOOLED = 0,      // the class of one that cannot simply go back on a free list
};

typedef struct StringPool {
    String *free[STRING_SIZE_CLASSES];
    Arena slabs;
    size_t made;            // how many strings are in use or on a free list
    uint16_t initial_flags; // STRING_SINGLE_BYTE unless the locale is UTF-8
    String *of_byte[256];   // owned: the strings of one byte that have been asked for
} StringPool;

struct Heap {
    StringPool strings;
    String *empty; // ""
    bool utf8;     // strings hold characters, not bytes

    uint64_t hash_seed;
    size_t table_layouts; // how many have been numbered: see TextTable
    uint64_t spoilings;   // how often an element has been deleted, or given what is not a number
    Array *spare_arrays;  // a list of empty ones, with their storage
    size_t spare_count;
    size_t live_arrays;                           // for the leak check
    void (*free_array)(Heap *heap, Array *array); // array_free, which lies in a layer above this one
    Reporter *reporter;                           // hears of a string or an array that passes a limit
};
