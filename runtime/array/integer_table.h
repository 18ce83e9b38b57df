// A hash table from integers to Values, which it owns. Its order depends on the seed, so whoever shows its
// keys to a program sorts them first. All zeroes, with any seed, is an empty table.
#pragma once

#include "runtime/array/window.h"

#include <stdatomic.h>

typedef struct IntegerSlot {
    int64_t key;
    Value value; // VALUE_ABSENT when the slot is free
} IntegerSlot;

typedef struct KeyQueue KeyQueue;

typedef struct IntegerTable {
    IntegerSlot *slots;
    size_t capacity; // zero or a power of two
    size_t count;
    uint64_t seed;
    KeyQueue *queue;           // NULL unless the least key has lately been asked for
    _Atomic(int64_t *) sorted; // its keys, or NULL unless they have been listed since they last changed
} IntegerTable;

// The key's cell, or NULL. A cell is valid until the table next changes.
READ_ONLY Value *integer_table_find(const IntegerTable *table, int64_t key);

// Takes `value` and stores it under a key that the table does not have.
Value *integer_table_add(IntegerTable *table, int64_t key, Value value);

// Removes the key and returns its value, or VALUE_ABSENT.
Value integer_table_take(IntegerTable *table, int64_t key);

// The keys in ascending order, until they next change. There is at least one. Several threads may ask at
// once.
const int64_t *integer_table_sorted(IntegerTable *table);

// The least key, or INT64_MAX if there is none. It takes amortised logarithmic time.
int64_t integer_table_least(IntegerTable *table);

// These two move values between the table and a window of cells, where a cell's key is its subscript plus
// `shift`, and return how many they moved. The first fills the cells that the window has gained since it
// covered `before`. The second saves those that it is about to lose by covering only `kept`.
size_t integer_table_take_around(IntegerTable *table, Window *window, Range before, int64_t shift);
size_t integer_table_add_outside(IntegerTable *table, const Window *window, Range kept, int64_t shift);

// Releases the values. A small table keeps its slots for reuse.
void integer_table_clear(Heap *heap, IntegerTable *table);
void integer_table_free(IntegerTable *table); // which holds no values
