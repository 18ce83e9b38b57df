// A hash table from keys to Values, which it owns, in order of insertion. A key is padded text, or a tuple.
//
// The entries lie end to end in one block, each with its key inside it, and an index of small slots points
// into the block. A hit touches one slot and one entry; a miss seldom touches an entry at all. All zeroes,
// with any seed, is an empty table.
//
// A small table is often cleared and then given the same keys in the same order, as a function's local struct
// is. So it keeps its entries, without values, beyond `words_used`, and takes them back while the keys match.
//
// An element that lies in a grid (paths.h) has no slot, but its place in the order is kept here. One entry, a
// *run*, stands for tuples that were inserted one after another, each with a last integer greater by one.
//
// Searching is inline, so that each form of subscript gets a search for just the keys that it can have.
#pragma once

#include "runtime/array/tuple.h"
#include "runtime/base/size.h"

typedef struct TextEntry {
    Value value; // VALUE_ABSENT once deleted
    uint32_t length;
    char bytes[]; // padded
} TextEntry;

// A key of this length is kept as a String, so that a for-in can hand it out without copying it.
enum { SHARED_KEY = 4096 };

static inline bool text_entry_is_shared(const TextEntry *entry) {
    return UNLIKELY(entry->length >= SHARED_KEY);
}

// Such an entry holds a pointer in place of its bytes, and owns the string.
static inline String *text_entry_string(const TextEntry *entry) {
    return (String *)(uintptr_t)word_load(entry->bytes);
}

typedef struct TextSlot {
    uint32_t hash;
    uint32_t place; // one more than the entry's offset in words; zero when the slot is free
} TextSlot;

enum {
    HINTED_WORDS = 64,
    MOST_KEPT_SLOTS = 256, // a larger index does not keep its entries
};

typedef struct TextTable {
    TextSlot *slots;
    size_t slot_count; // zero or a power of two
    size_t count;      // of keys in the index
    uint64_t seed;
    bool has_runs;
    bool has_tuples;      // or may have
    const Heap *key_heap; // where its shared keys come from, or NULL if it has none
    uint64_t *words;      // the entries
    size_t words_used, words_deleted, word_capacity;
    size_t words_kept; // where the entries that outlasted clearing end; or 0
    uint64_t starts; // a bit for each of the first HINTED_WORDS offsets, set where an undeleted entry starts
    size_t first;    // the offset of the first entry that is not deleted
    size_t last_run; // a hint, checked before use, of where the newest run starts
    size_t layout;   // a number that the heap gives it afresh whenever an offset may come to hold another key
} TextTable;

static inline Text text_entry_key(const TextEntry *entry) {
    return text_entry_is_shared(entry) ? string_text(text_entry_string(entry))
                                       : (Text){entry->bytes, entry->length};
}

// A run has its first tuple for a key, with this byte of the mark set, and its length for a value.
enum { RUN_FLAG = 1 };

static inline bool text_entry_is_run(const TextEntry *entry) {
    return !text_entry_is_shared(entry) && key_is_tuple(text_entry_key(entry)) && entry->bytes[RUN_FLAG];
}

static inline size_t text_entry_run_length(const TextEntry *run) {
    return (size_t)value_as_number(run->value);
}

static inline TextTable text_table_empty(Heap *heap) {
    return (TextTable){.seed = tables_seed(heap->hash_seed), .layout = ++heap->table_layouts};
}

static inline size_t text_entry_words(size_t key_length) {
    size_t bytes = LIKELY(key_length < SHARED_KEY) ? key_length : WORD_BYTES;
    return (offsetof(TextEntry, bytes) + bytes + WORD_BYTES - 1) / WORD_BYTES;
}

static inline TextEntry *text_table_entry(const TextTable *table, size_t offset) {
    return (TextEntry *)(table->words + offset);
}

// Keys

typedef enum KeyKind { KEY_SHORT, KEY_LONG, KEY_TUPLE } KeyKind;

// Keys of one byte are too few to need a seed. They never collide in a table with room for their range.
static inline uint32_t byte_key_hash(uint8_t byte) {
    return byte * (uint32_t)HASH_GOLDEN;
}

// The first byte is added last, so the same goes for any keys that differ in nothing else.
static ALWAYS_INLINE uint32_t short_key_hash(uint64_t seed, Text key) {
    ShortKey words = short_key_load(key.bytes, key.length);
    uint64_t rest = hash_add_two(seed, seed, words.first | UINT8_MAX, words.second);
    return (key.length == 1 ? 0 : (uint32_t)hash_add(rest, key.length)) + byte_key_hash((uint8_t)words.first);
}

READ_ONLY uint32_t long_key_hash(uint64_t seed, Text key);

static inline bool text_table_is_large(const TextTable *table) {
    return table->slot_count > NEAR_CACHE_BYTES / sizeof(TextSlot);
}

static ALWAYS_INLINE uint32_t text_table_hash(const TextTable *table, KeyKind kind, Text key) {
    switch (kind) {
    case KEY_SHORT: return short_key_hash(table->seed, key);
    case KEY_LONG: return long_key_hash(table->seed, key);
    case KEY_TUPLE:
        return text_table_is_large(table) ? tuple_hash_nearby(table->seed, key, 0)
                                          : tuple_hash(table->seed, key);
    }
    __builtin_unreachable();
}

static ALWAYS_INLINE bool text_entry_has_key(const TextEntry *entry, KeyKind kind, Text key) {
    if (kind != KEY_SHORT)
        return entry->length == key.length && (kind == KEY_TUPLE ? tuple_equals(key, text_entry_key(entry))
                                                                 : text_equal(key, text_entry_key(entry)));
    ShortKey mine = short_key_load(entry->bytes, key.length);
    ShortKey other = short_key_load(key.bytes, key.length);
    return !((mine.first ^ other.first) | (mine.second ^ other.second) | (entry->length ^ key.length));
}

static inline KeyKind key_kind(Text key) {
    if (key_is_tuple(key))
        return KEY_TUPLE;
    return key.length <= SHORT_KEY ? KEY_SHORT : KEY_LONG;
}

// Searching. A position is the index of a slot, before it is reduced to the size of the table. A cell is
// valid until the table next changes.

static inline TextSlot *text_table_slot(const TextTable *table, uint32_t position) {
    return &table->slots[position & (table->slot_count - 1)];
}

// The key's cell, or NULL. If it has one, its position is stored.
static ALWAYS_INLINE Value *text_table_find(const TextTable *table, KeyKind kind, Text key, uint32_t hash,
                                            uint32_t *found) {
    if (!table->count)
        return NULL;
    for (uint32_t position = hash;; position++) {
        const TextSlot *slot = text_table_slot(table, position);
        if (!slot->place)
            return NULL;
        TextEntry *entry = text_table_entry(table, slot->place - 1);
        if (LIKELY(slot->hash == hash && text_entry_has_key(entry, kind, key))) {
            *found = position;
            return slot->place <= table->words_used ? &entry->value : NULL;
        }
    }
}

// Whether the key of one byte is in the first slot that it could have. If so its cell, which may be that of a
// kept entry, is stored.
static ALWAYS_INLINE bool text_table_has_byte(const TextTable *table, uint8_t byte, Value **cell) {
    uint32_t place = LIKELY(table->count) ? text_table_slot(table, byte_key_hash(byte))->place : 0;
    if (UNLIKELY(!place))
        return false;
    TextEntry *entry = text_table_entry(table, (size_t)place - 1);
    *cell = &entry->value;
    return LIKELY(entry->length == 1) && (uint8_t)entry->bytes[0] == byte;
}

// Whether a short key's entry is at `offset`, which is a guess. If so its cell is stored.
static ALWAYS_INLINE bool text_table_has_at(const TextTable *table, Text key, size_t offset, Value **cell) {
    offset %= HINTED_WORDS;
    if (UNLIKELY(!(table->starts >> offset & 1)))
        return false;
    TextEntry *entry = text_table_entry(table, offset);
    *cell = &entry->value;
    return text_entry_has_key(entry, KEY_SHORT, key);
}

static inline size_t text_table_offset(const TextTable *table, const Value *cell) {
    return (size_t)((const uint64_t *)cell - table->words);
}

// Changing

static inline uint64_t text_table_start_bit(size_t offset) {
    return offset < HINTED_WORDS ? (uint64_t)1 << offset : 0;
}

// Starts to use the entry at `words_used`, which has its key and its slot.
static inline Value *text_table_open_entry(TextTable *table) {
    TextEntry *entry = text_table_entry(table, table->words_used);
    table->starts |= text_table_start_bit(table->words_used);
    table->words_used += text_entry_words(entry->length);
    table->count++;
    entry->value = VALUE_UNSET;
    return &entry->value;
}

// Whether the key is the next of those that outlasted clearing, and so is one that the table does not have.
static ALWAYS_INLINE bool text_table_expects(const TextTable *table, KeyKind kind, Text key) {
    return table->words_used < table->words_kept &&
           text_entry_has_key(text_table_entry(table, table->words_used), kind, key);
}

// These add a key that the table does not have, with an unset value.
Value *text_table_insert(Heap *heap, TextTable *table, Text key);
Value *text_table_add(Heap *heap, TextTable *table, Text key, uint32_t hash);

// Records that `length` tuples, from this one on, have just been inserted in a grid.
void text_table_add_run(Heap *heap, TextTable *table, Text first, size_t length);

// Makes the tuple's entry into a run of one, and returns its value; or VALUE_ABSENT, if it has none.
Value text_table_make_run(TextTable *table, Text tuple);

// Shrinks an index that has lost most of its keys.
void text_table_fit_index(Heap *heap, TextTable *table);

// Removes the key that was found at `position`, and releases its value.
void text_table_delete(Heap *heap, TextTable *table, uint32_t position);

// The entry at or after the offset `*cursor`, which is advanced; NULL after the last.
const TextEntry *text_table_next(const TextTable *table, size_t *cursor);

void text_table_clear_entirely(Heap *heap, TextTable *table);
void text_table_free(TextTable *table); // which has been cleared

// Releases the values. The storage is kept for reuse, unless little of it was used.
static inline void text_table_clear(Heap *heap, TextTable *table) {
    if (table->words_used > HINTED_WORDS || table->words_deleted || table->key_heap || table->has_runs ||
        table->slot_count > MOST_KEPT_SLOTS) {
        text_table_clear_entirely(heap, table);
        return;
    }
    for (uint64_t starts = table->starts; starts; starts &= starts - 1)
        value_store(heap, &text_table_entry(table, (size_t)__builtin_ctzl(starts))->value, VALUE_ABSENT);
    table->words_kept = larger(table->words_kept, table->words_used);
    table->count = table->words_used = table->starts = 0;
}
