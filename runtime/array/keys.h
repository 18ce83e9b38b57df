// A snapshot of an array's subscripts, for `for (key in array)`. The loop may do anything to the array: every
// key of the snapshot is still visited. The caller ends a snapshot with keys_free.
//
// The natural order is the integers ascending, then the pairs by row and column, then the other subscripts as
// they were inserted. It depends on neither the hash seed nor the array's layout.
//
// The keys stay as the array holds them. The current one can be used as a subscript (see element.h) or split
// into its parts, and becomes a string only when that is asked for.
#pragma once

#include "runtime/array/array.h"
#include "runtime/value/number.h"

// How keys are stored in a snapshot, in the order in which they are visited.
typedef enum StoredKey {
    STORED_INTEGER,
    STORED_PAIR,
    STORED_ENTRY,  // a copy of a text table's
    STORED_STRING, // an owned pointer, for keys in a chosen order
} StoredKey;

typedef struct Keys {
    // The current key
    StoredKey kind;
    int64_t integer;         // or NOT_AN_INTEGER
    const uint64_t *current; // NULL until the first
    String *string;          // or NULL, if it has not been made

    const uint64_t *next;
    size_t remaining;
    size_t remaining_of[STORED_STRING + 1];

    size_t left_in_run; // how many more keys the current entry stands for

    // Where the entries were copied from. While that table keeps its layout, it has each at the same offset.
    const TextTable *table;
    size_t layout, first_offset;
    uint64_t *first_entry;
    uint64_t *shared_end; // the entries before this may have shared keys, which the snapshot owns

    uint64_t stored[];
} Keys;

Keys *keys_of(Heap *heap, const Array *array);

// Only the first key, in time that does not grow with the array. Its elements may move.
Keys *keys_first(Heap *heap, Array *array);

// In the order that PROCINFO["sorted_in"] names, which may be a function of the program.
Keys *keys_in_chosen_order(Context *cx, Array *array, bool first_is_enough);

void keys_free(Heap *heap, Keys *keys);

static inline bool keys_remain(const Keys *keys) {
    return keys->remaining != 0;
}

bool keys_advance_slowly(Heap *heap, Keys *keys);

// Makes the next key current. If there is none, it returns false and changes nothing.
static inline bool keys_advance(Heap *heap, Keys *keys) {
    if (keys->kind > STORED_PAIR || keys->string || !keys->remaining_of[keys->kind])
        return keys_advance_slowly(heap, keys);
    keys->remaining--;
    keys->remaining_of[keys->kind]--;
    keys->current = keys->next++;
    keys->integer = keys->kind == STORED_INTEGER ? (int64_t)*keys->current : NOT_AN_INTEGER;
    return true;
}

// Whether the next `count` keys follow on from the current one, with a last integer greater by one each time.
static inline bool keys_continue_for(const Keys *keys, size_t count) {
    if (keys->kind > STORED_PAIR)
        return count <= keys->left_in_run;
    return count <= keys->remaining_of[keys->kind] && keys->current[count] - keys->current[0] == count;
}

// For a current key that consecutive ones follow.
Text keys_path(const Keys *keys, TupleSpace *space);  // it, as a tuple of one part or more
void keys_skip(Heap *heap, Keys *keys, size_t count); // advances over that many

// The current key as a string, borrowed until the next advance, and as a number.
String *keys_string(Context *cx, Keys *keys);
double keys_number(Context *cx, Keys *keys);

// Advances, and returns the key as an owned string. A key remains.
String *keys_next(Context *cx, Keys *keys);

// Whether the current key is held in parts that split(key, array, SUBSEP) would find. If so, keys_split does
// what that would.
bool keys_can_split(const Context *cx, const Keys *keys);
int64_t keys_split(Context *cx, const Keys *keys, Array *array);

static inline const TextEntry *keys_entry(const Keys *keys) {
    return (const TextEntry *)keys->current;
}

// For a current key that is a STORED_ENTRY: its cell, if `table` still has it where it
// was, and otherwise NULL.
static inline Value *keys_cell_in(const Keys *keys, const TextTable *table) {
    if (table != keys->table || table->layout != keys->layout)
        return NULL;
    TextEntry *entry =
        text_table_entry(table, keys->first_offset + (size_t)(keys->current - keys->first_entry));
    return value_is_absent(entry->value) || (table->has_runs && text_entry_is_run(entry)) ? NULL
                                                                                          : &entry->value;
}
