// The index uses open addressing with linear probing, and deletion closes the gap. A deleted entry stays in
// the block until half of the block is deleted.
#include "runtime/array/text_table.h"

#include "runtime/array/block.h"

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    PADDING_WORDS = TEXT_PADDING / WORD_BYTES,
    LEAST_WORDS = 8,
    KEPT_KEYS = 16,         // an index for this many outlasts clearing, however few it held
    DELETED_ALLOWANCE = 64, // words; spares a tiny table from being rebuilt at every other deletion
};

// Hashes and places are 32 bits, which bounds the table at 32 GB of entries.
#define MOST_WORDS ((size_t)UINT32_MAX - 1)
#define LONGEST_KEY ((size_t)UINT32_MAX)

uint32_t long_key_hash(uint64_t seed, Text key) {
    return (uint32_t)XXH3_64bits_withSeed(key.bytes, key.length, seed);
}

static void index_entry(TextTable *table, TextSlot slot) {
    size_t mask = table->slot_count - 1;
    size_t index = slot.hash & mask;
    while (table->slots[index].place)
        index = (index + 1) & mask;
    table->slots[index] = slot;
}

// Gives the table an empty index with room for that many keys, and returns the old one.
static TextSlot *replace_index(TextTable *table, size_t keys) {
    TextSlot *old = table->slots;
    table->slot_count = hash_slots_for(keys, sizeof(TextSlot));
    table->slots = block_resize(NULL, table->slot_count, sizeof(TextSlot));
    memset(table->slots, 0, table->slot_count * sizeof(TextSlot));
    return old;
}

static void set_word_capacity(TextTable *table, size_t words) {
    table->word_capacity = words < LEAST_WORDS ? LEAST_WORDS : words;
    table->words = block_resize(table->words, table->word_capacity + PADDING_WORDS, WORD_BYTES);
}

// Moves the entries that are in use together, and puts them in the index, which is empty.
static void pack_entries(Heap *heap, TextTable *table) {
    size_t end = 0;
    size_t cursor = table->first;
    table->starts = 0;
    table->has_tuples = false;
    for (const TextEntry *entry; (entry = text_table_next(table, &cursor));) {
        Text key = text_entry_key(entry);
        size_t words = text_entry_words(key.length);
        index_entry(table, (TextSlot){text_table_hash(table, key_kind(key), key), (uint32_t)end + 1});
        table->has_tuples |= key_is_tuple(key);
        memmove(table->words + end, entry, words * WORD_BYTES);
        table->starts |= text_table_start_bit(end);
        end += words;
    }
    table->words_used = end;
    table->words_deleted = table->words_kept = table->first = 0;
    table->layout = ++heap->table_layouts;
}

// Tuples are hashed differently once the table is large.
static NOINLINE void grow_index(Heap *heap, TextTable *table) {
    size_t old_count = table->slot_count;
    bool was_large = text_table_is_large(table);
    TextSlot *old = replace_index(table, table->count + 1);
    if (text_table_is_large(table) != was_large) {
        pack_entries(heap, table);
    } else {
        for (size_t i = 0; i < old_count; i++)
            if (old[i].place)
                index_entry(table, old[i]);
    }
    free(old);
}

static NOINLINE void forget_kept_entries(Heap *heap, TextTable *table) {
    memset(table->slots, 0, table->slot_count * sizeof(TextSlot));
    pack_entries(heap, table);
}

Value *text_table_add(Heap *heap, TextTable *table, Text key, uint32_t hash) {
    if (table->words_used < table->words_kept) {
        if (text_table_expects(table, key_kind(key), key))
            return text_table_open_entry(table);
        forget_kept_entries(heap, table);
    }
    size_t end = table->words_used + text_entry_words(key.length);
    if (key.length > LONGEST_KEY)
        report_fatal(heap->reporter, "a subscript is longer than the limit of 4 GB");
    if (end > MOST_WORDS)
        report_fatal(heap->reporter, "the string subscripts of one array need more than the limit of 32 GB");
    if (end > table->word_capacity)
        set_word_capacity(table, end + end / 2);
    if (!hash_has_room(table->slot_count, table->count + 1, sizeof(TextSlot))) {
        grow_index(heap, table);
        hash = text_table_hash(table, key_kind(key), key);
    }
    index_entry(table, (TextSlot){hash, (uint32_t)table->words_used + 1});
    TextEntry *entry = text_table_entry(table, table->words_used);
    table->has_tuples |= key_is_tuple(key);
    entry->length = (uint32_t)key.length;
    if (text_entry_is_shared(entry)) {
        word_store(entry->bytes, (uintptr_t)string_from_text(heap, key));
        table->key_heap = heap;
    } else {
        text_copy_padded(entry->bytes, key);
    }
    return text_table_open_entry(table);
}

const TextEntry *text_table_next(const TextTable *table, size_t *cursor) {
    while (*cursor < table->words_used) {
        const TextEntry *entry = text_table_entry(table, *cursor);
        *cursor += text_entry_words(entry->length);
        if (!value_is_absent(entry->value))
            return entry;
    }
    return NULL;
}

static void remove_slot(TextTable *table, size_t gap) {
    TextSlot *slots = table->slots;
    size_t mask = table->slot_count - 1;
    for (size_t i = (gap + 1) & mask; slots[i].place; i = (i + 1) & mask) {
        if (hash_may_fill_gap(i, gap, slots[i].hash, mask)) {
            slots[gap] = slots[i];
            gap = i;
        }
    }
    slots[gap].place = 0;
}

static void release_entry(Heap *heap, const TextEntry *entry) {
    value_release(heap, entry->value);
    if (text_entry_is_shared(entry))
        string_release(heap, text_entry_string(entry));
}

void text_table_delete(Heap *heap, TextTable *table, uint32_t position) {
    const TextSlot *slot = text_table_slot(table, position);
    TextEntry *entry = text_table_entry(table, slot->place - 1);
    release_entry(heap, entry);
    entry->value = VALUE_ABSENT;
    table->starts &= ~text_table_start_bit(slot->place - 1);
    remove_slot(table, (size_t)(slot - table->slots));
    table->count--;
    table->words_deleted += text_entry_words(entry->length);
    while (table->first < table->words_used && value_is_absent(text_table_entry(table, table->first)->value))
        table->first += text_entry_words(text_table_entry(table, table->first)->length);
    if (table->words_deleted <= table->words_used / 2 + DELETED_ALLOWANCE)
        return;
    free(replace_index(table, table->count));
    pack_entries(heap, table);
    if (table->word_capacity > 4 * (table->words_used + DELETED_ALLOWANCE))
        set_word_capacity(table, 2 * table->words_used);
}

void text_table_clear_entirely(Heap *heap, TextTable *table) {
    size_t cursor = table->first;
    for (const TextEntry *entry; (entry = text_table_next(table, &cursor));)
        release_entry(heap, entry);
    table->key_heap = NULL;
    if (hash_is_too_sparse(table->slot_count, table->count + KEPT_KEYS)) {
        free(table->slots);
        free(table->words);
        *table = (TextTable){.seed = table->seed, .layout = ++heap->table_layouts};
        return;
    }
    table->count = table->words_used = 0;
    forget_kept_entries(heap, table);
}
