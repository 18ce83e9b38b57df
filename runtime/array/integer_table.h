// A hash table from integers to Values, which it owns. Its order depends on the seed, so whoever shows its
// keys to a program sorts them first. All zeroes, with any seed, is an empty table.
#pragma once

#include "runtime/array/window.h"

typedef struct IntegerSlot {
    int64_t key;
    Value value; // VALUE_ABSENT when the slot is free
} IntegerSlot;

typedef struct IntegerTable {
    IntegerSlot *slots;
    size_t capacity; // zero or a power of two, and never far above `count`
    size_t count;
    uint64_t seed;
} IntegerTable;

// The key's cell, or NULL. A cell is valid until the table next changes.
READ_ONLY Value *integer_table_find(const IntegerTable *table, int64_t key);

// Takes `value` and stores it under a key that the table does not have.
Value *integer_table_add(IntegerTable *table, int64_t key, Value value);

// Removes the key and returns its value, or VALUE_ABSENT.
Value integer_table_take(IntegerTable *table, int64_t key);

// Moves the value of each key in `range` to cells[key - range.low], and returns how many there were.
size_t integer_table_take_range(IntegerTable *table, Range range, Value *cells);

// Takes the values out of a run of cells, under the keys from `first_key` up, and returns how many.
size_t integer_table_add_cells(IntegerTable *table, int64_t first_key, const Value *cells, size_t size);

// Releases the values. The slots are kept for reuse, unless few of them were used.
void integer_table_clear(Runtime *rt, IntegerTable *table);
