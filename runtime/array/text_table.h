// A hash table from text to Values, which it owns, in order of insertion.
//
// The entries lie end to end in one block, each with its key inside it, and an index of small slots points
// into the block. A hit touches one slot and one entry; a miss seldom touches an entry at all. All zeroes,
// with any seed, is an empty table.
#pragma once

#include "runtime/value/value.h"

typedef struct TextEntry {
    Value value; // VALUE_ABSENT once deleted
    uint32_t length;
    char bytes[]; // padded
} TextEntry;

typedef struct TextSlot {
    uint32_t hash;
    uint32_t place; // one more than the entry's offset in words; zero when the slot is free
} TextSlot;

typedef struct TextTable {
    TextSlot *slots;
    size_t slot_count; // zero or a power of two
    size_t count;
    uint64_t seed;
    uint64_t *words; // the entries
    size_t words_used, words_deleted, word_capacity;
} TextTable;

static inline Text text_entry_key(const TextEntry *entry) {
    return (Text){entry->bytes, entry->length};
}

// Keys are padded. A cell is valid until the table next changes.
READ_ONLY Value *text_table_find(const TextTable *table, Text key); // or NULL
Value *text_table_cell(Heap *heap, TextTable *table, Text key);     // adds the key if it is missing

// Removes the key and returns its value, or VALUE_ABSENT.
Value text_table_take(TextTable *table, Text key);

// The entry at or after `*cursor`, which starts at zero and is advanced; NULL after the last.
const TextEntry *text_table_next(const TextTable *table, size_t *cursor);

// Releases the values. The storage is kept for reuse, unless little of it was used.
void text_table_clear(Heap *heap, TextTable *table);
void text_table_free(Heap *heap, TextTable *table);
