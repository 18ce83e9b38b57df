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
        if (!text_entry_is_run(entry)) {
            index_entry(table, (TextSlot){text_table_hash(table, key_kind(key), key), (uint32_t)end + 1});
            table->has_tuples |= key_is_tuple(key);
        }
        memmove(table->words + end, entry, words * WORD_BYTES);
        table->starts |= text_table_start_bit(end);
        end += words;
    }
    table->words_used = end;
    table->words_deleted = table->words_kept = table->first = table->last_run = 0;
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
    if (table->slots)
        memset(table->slots, 0, table->slot_count * sizeof(TextSlot));
    pack_entries(heap, table);
}

// Writes the key just after the entries that are in use.
static ALWAYS_INLINE TextEntry *write_entry(Heap *heap, TextTable *table, Text key) {
    size_t end = table->words_used + text_entry_words(key.length);
    if (key.length > LONGEST_KEY)
        report_fatal(heap->reporter, "a subscript is longer than the limit of 4 GB");
    if (end > MOST_WORDS)
        report_fatal(heap->reporter, "the string subscripts of one array need more than the limit of 32 GB");
    if (end > table->word_capacity)
        set_word_capacity(table, end + end / 2);
    TextEntry *entry = text_table_entry(table, table->words_used);
    entry->length = (uint32_t)key.length;
    if (text_entry_is_shared(entry)) {
        word_store(entry->bytes, (uintptr_t)string_from_text(heap, key));
        table->key_heap = heap;
    } else {
        text_copy_padded(entry->bytes, key);
    }
    return entry;
}

Value *text_table_add(Heap *heap, TextTable *table, Text key, uint32_t hash) {
    if (table->words_used < table->words_kept) {
        if (text_table_expects(table, key_kind(key), key))
            return text_table_open_entry(table);
        forget_kept_entries(heap, table);
    }
    if (!hash_has_room(table->slot_count, table->count + 1, sizeof(TextSlot))) {
        grow_index(heap, table);
        hash = text_table_hash(table, key_kind(key), key);
    }
    write_entry(heap, table, key);
    index_entry(table, (TextSlot){hash, (uint32_t)table->words_used + 1});
    table->has_tuples |= key_is_tuple(key);
    return text_table_open_entry(table);
}

Value *text_table_insert(Heap *heap, TextTable *table, Text key) {
    return text_table_add(heap, table, key, text_table_hash(table, key_kind(key), key));
}

static void mark_run(TextTable *table, TextEntry *entry, size_t length) {
    entry->bytes[RUN_FLAG] = 1;
    entry->value = value_of_number((double)length);
    table->has_runs = true;
}

// The newest entry, if it is a run that the tuple would be the next of.
static TextEntry *run_before(const TextTable *table, Text tuple) {
    if (table->last_run + text_entry_words(tuple.length) != table->words_used)
        return NULL;
    TextEntry *run = text_table_entry(table, table->last_run);
    if (run->length != tuple.length || !text_entry_is_run(run))
        return NULL;
    size_t last = tuple_last_integer(tuple);
    for (size_t i = 0; i < tuple_word_count(tuple); i++)
        if (tuple_word(tuple, i) !=
            tuple_word_plus(tuple_word(text_entry_key(run), i), i == last ? text_entry_run_length(run) : 0))
            return NULL;
    return run;
}

void text_table_add_run(Heap *heap, TextTable *table, Text first, size_t length) {
    TextEntry *run = run_before(table, first);
    if (run) {
        mark_run(table, run, text_entry_run_length(run) + length);
        return;
    }
    if (table->words_used < table->words_kept)
        forget_kept_entries(heap, table);
    mark_run(table, write_entry(heap, table, first), length);
    table->last_run = table->words_used;
    table->words_used += text_entry_words(first.length);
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

Value text_table_make_run(TextTable *table, Text tuple) {
    uint32_t position = 0;
    Value *cell =
        text_table_find(table, KEY_TUPLE, tuple, text_table_hash(table, KEY_TUPLE, tuple), &position);
    if (!cell)
        return VALUE_ABSENT;
    Value value = *cell;
    mark_run(table, (TextEntry *)cell, 1);
    remove_slot(table, position & (table->slot_count - 1));
    table->count--;
    return value;
}

void text_table_fit_index(Heap *heap, TextTable *table) {
    if (hash_is_too_sparse(table->slot_count, table->count)) {
        free(replace_index(table, table->count));
        pack_entries(heap, table);
    }
}

void text_table_free(TextTable *table) {
    free(table->slots);
    free(table->words);
}

void text_table_clear_entirely(Heap *heap, TextTable *table) {
    size_t cursor = table->first;
    for (const TextEntry *entry; (entry = text_table_next(table, &cursor));)
        release_entry(heap, entry);
    table->key_heap = NULL;
    table->has_runs = false;
    if (hash_is_too_sparse(table->slot_count, table->count + KEPT_KEYS)) {
        text_table_free(table);
        *table = text_table_empty(heap);
        return;
    }
    table->count = table->words_used = 0;
    forget_kept_entries(heap, table);
}
