// The memory of short strings.
//
// Strings are carved from slabs, and a freed one goes on the free list for its size, so making one is mostly
// a pop and freeing one a push (see string.h). Before the pool grows much, it looks at how much those lists
// hold. If that is a large share, it sweeps the slabs: free neighbours merge into gaps, from which strings of
// any size are carved, and an empty slab goes back to malloc.
#pragma once

#include "runtime/value/value.h"

enum {
    STRING_SIZE_STEP = 16,    // strings are sized in multiples of this, header included
    STRING_SIZE_CLASSES = 32, // a string's class is its size in steps
    STRING_UNPOOLED = 0,      // the class of one that cannot simply go back on a free list
};

// With a sanitizer every string comes from malloc, where its misuse is noticed.
#ifdef JITAWK_SANITIZE
enum { STRINGS_ARE_POOLED = false };
#else
enum { STRINGS_ARE_POOLED = true };
#endif

// All zeroes is an empty pool.
typedef struct StringPool {
    String *free[STRING_SIZE_CLASSES];
    size_t made;            // how many strings are in use or on a free list
    uint16_t initial_flags; // STRING_SINGLE_BYTE unless the locale is UTF-8
    String *of_byte[256];   // owned: the strings of one byte that have been asked for

    struct Slab *slabs;
    size_t size;  // of all the slabs
    size_t grown; // how much of that was added since the free lists were last measured
    String *gaps; // a list of the free stretches that are too large for any class
    char *next;   // the stretch that is being carved
    size_t left;
} StringPool;

static inline size_t string_size_class(size_t length) {
    return (sizeof(String) + length + STRING_SIZE_STEP - 1) / STRING_SIZE_STEP;
}

// Padded memory for a string of a class whose free list is empty. The caller fills in the header.
String *string_pool_carve(StringPool *pool, size_t size_class);

// Frees the slabs, and returns how many strings were still in use.
size_t string_pool_free(StringPool *pool);
