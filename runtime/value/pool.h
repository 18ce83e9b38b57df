// The memory that strings come from: a free list for each small size, and malloc for the rest.
#pragma once

#include "runtime/base/arena.h"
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
