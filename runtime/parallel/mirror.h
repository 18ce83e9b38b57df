// A mirror is a worker's own String for the bytes of a very long one of the main thread.
//
// Two threads cannot share a String, whose count, flags and index of characters all change as it is read.
// They can share its bytes. A worker keeps its mirrors from one run to the next, with whatever it has learnt
// about them, and meanwhile holds a reference to each original, so that the bytes stay as they are.
#pragma once

#include "runtime/value/string.h"

enum { SHORTEST_MIRRORED = 1024 }; // a shorter string is copied about as quickly

typedef struct Mirror {
    String *original; // NULL in an empty slot
    String *own;
    bool is_held;  // it has its reference to the original
    bool was_used; // in this run
} Mirror;

// A hash table, by where the bytes lie. All zeroes is an empty one.
typedef struct Mirrors {
    Mirror *slots;
    size_t count, capacity;
} Mirrors;

// The mirror of `original`, borrowed. The original is only read, and must last until mirrors_settle.
String *mirror_of(Mirrors *mirrors, Heap *heap, String *original);

// The original of a long string of the worker, or NULL if that is no mirror.
String *mirror_original(const Mirrors *mirrors, const String *own);

// The main thread calls these while the worker is idle.

// Ends a run: takes a reference to each new original, and drops the mirrors that have fallen out of use.
void mirrors_settle(Mirrors *mirrors, Heap *heap, Heap *main_heap);

// `heap` is NULL if the worker's heap can no longer be used.
void mirrors_free(Mirrors *mirrors, Heap *heap, Heap *main_heap);
