// The heap: where strings and arrays come from. Short strings lie in a pool, and the blocks of
// long ones use malloc. A heap, and all that came from it, belongs to one thread.
#pragma once

#include "runtime/base/report.h"
#include "runtime/value/string_pool.h"

struct Heap {
    StringPool strings;
    String *empty; // ""
    bool utf8;     // strings hold characters, not bytes

    uint64_t hash_seed;
    size_t table_layouts;  // how many have been numbered: see TextTable
    size_t longest_window; // that has been grown, in cells
    Array *spare_arrays;   // a list of empty ones, with their storage
    size_t spare_count;
    size_t live_arrays;                           // for the leak check
    void (*free_array)(Heap *heap, Array *array); // array_free, which lies in a layer above this one
    Reporter *reporter;                           // hears of a string or an array that passes a limit
};
