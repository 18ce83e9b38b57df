// Fetches into the processor's cache the part of a hash table that a lookup is soon to need.
//
// In a table too large for the cache, a lookup waits twice for memory: for a slot of the index, and then for
// the entry. Asking for several keys ahead lets those waits overlap. None of this can change a result, so a
// wrong guess at where a key belongs only wastes the fetch.
#pragma once

#include "runtime/array/array.h"

// Where a key would lie in any large table of one heap.
typedef struct KeyPlace {
    uint32_t hash;
    bool is_integer;
} KeyPlace;

// Each takes the `hash_seed` of the heap that holds the table, and may be called from any thread.
KeyPlace place_of_value(uint64_t heap_seed, Value key);
KeyPlace place_of_text(uint64_t heap_seed, Text padded);
KeyPlace place_of_tuple(uint64_t heap_seed, Text tuple);

// Returns whether the table is large enough for this to be worth doing.
bool prefetch_slot(const Array *array, KeyPlace place);

// For when the slot has had time to arrive.
void prefetch_entry(const Array *array, KeyPlace place);
