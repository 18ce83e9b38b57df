// The index uses open addressing with linear probing, and deletion closes the gap. A deleted entry stays in
// the block until half of the block is deleted.
#include "runtime/array/text_table.h"

#include "runtime/array/block.h"
#include "runtime/array/hash.h"
#include "runtime/base/word.h"
#include "runtime/value/string.h"

#include <stdlib.h>

enum {
    // Up to here a key is hashed and compared as two words, with no branch on its length.
    SHORT_KEY = 2 * WORD_BYTES,
    PADDING_WORDS = TEXT_PADDING / WORD_BYTES,
    LEAST_WORDS = 8,
    KEPT_KEYS = 16,         // an index for this many outlasts clearing, however few it held
    DELETED_ALLOWANCE = 64, // words; spares a tiny table from being rebuilt at every other deletion
};

// Hashes and places are 32 bits, which bounds the table at 32 GB of entries.
#define MOST_WORDS ((size_t)UINT32_MAX - 1)
#define LONGEST_KEY ((size_t)UINT32_MAX)

typedef struct ShortKey {
    uint64_t first, second;
} ShortKey;

static size_t entry_words(size_t length) {
    return (offsetof(TextEntry, bytes) + length + WORD_BYTES - 1) / WORD_BYTES;
}

static TextEntry *entry_at(const TextTable *table, size_t offset) {
    return (TextEntry *)(table->words + offset);
}

// Padded bytes, with zeroes after `length` of them. A key has often just been written a word at a time, and a
// vector load would have to wait for those stores to retire.
static ALWAYS_INLINE ShortKey load_short(const char *bytes, size_t length) {
    static const uint64_t ones_then_zeroes[] = {UINT64_MAX, UINT64_MAX, 0, 0};
    const char *mask = (const char *)ones_then_zeroes + SHORT_KEY - length;
    return (ShortKey){word_load(bytes) & word_load(mask),
                      word_load(bytes + WORD_BYTES) & word_load(mask + WORD_BYTES)};
}

static NOINLINE uint32_t hash_long(const TextTable *table, Text key) {
    return (uint32_t)XXH3_64bits_withSeed(key.bytes, key.length, table->seed);
}

static ALWAYS_INLINE uint32_t hash_of(const TextTable *table, Text key) {
    if (key.length > SHORT_KEY)
        return hash_long(table, key);
    ShortKey words = load_short(key.bytes, key.length);
    return (uint32_t)XXH3_64bits_withSeed(&words, SHORT_KEY, table->seed + key.length);
}

static ALWAYS_INLINE bool entry_has_key(const TextEntry *entry, Text key) {
    if (key.length > SHORT_KEY)
        return text_equal(text_entry_key(entry), key);
    ShortKey mine = load_short(entry->bytes, key.length);
    ShortKey other = load_short(key.bytes, key.length);
    return !((mine.first ^ other.first) | (mine.second ^ other.second) | (entry->length ^ key.length));
}

// The key's slot, or the free one where it would go. The table has slots.
static ALWAYS_INLINE TextSlot *probe(const TextTable *table, Text key, uint32_t hash) {
    for (size_t index = hash;; index++) {
        TextSlot *slot = &table->slots[index & (table->slot_count - 1)];
        if (!slot->place ||
            LIKELY(slot->hash == hash && entry_has_key(entry_at(table, slot->place - 1), key)))
            return slot;
    }
}

static void index_entry(TextTable *table, TextSlot slot) {
    size_t mask = table->slot_count - 1;
    size_t index = slot.hash & mask;
    while (table->slots[index].place)
        index = (index + 1) & mask;
    table->slots[index] = slot;
}

// Gives the table an empty index with room for its count, and returns the old one.
static TextSlot *replace_index(TextTable *table) {
    TextSlot *old = table->slots;
    table->slot_count = hash_slots_for(table->count, sizeof(TextSlot));
    table->slots = block_resize(NULL, table->slot_count, sizeof(TextSlot));
    memset(table->slots, 0, table->slot_count * sizeof(TextSlot));
    return old;
}

static void grow_index(TextTable *table) {
    size_t old_count = table->slot_count;
    TextSlot *old = replace_index(table);
    for (size_t i = 0; i < old_count; i++)
        if (old[i].place)
            index_entry(table, old[i]);
    free(old);
}

static void set_word_capacity(TextTable *table, size_t words) {
    table->word_capacity = words < LEAST_WORDS ? LEAST_WORDS : words;
    table->words = block_resize(table->words, table->word_capacity + PADDING_WORDS, WORD_BYTES);
}

static Value *add_entry(Heap *heap, TextTable *table, Text key, uint32_t hash) {
    size_t offset = table->words_used;
    size_t end = offset + entry_words(key.length);
    if (key.length > LONGEST_KEY)
        report_fatal(heap->reporter, "a subscript is longer than the limit of 4 GB");
    if (end > MOST_WORDS)
        report_fatal(heap->reporter, "the string subscripts of one array need more than the limit of 32 GB");
    if (end > table->word_capacity)
        set_word_capacity(table, end + end / 2);
    if (!hash_has_room(table->slot_count, ++table->count, sizeof(TextSlot)))
        grow_index(table);
    index_entry(table, (TextSlot){hash, (uint32_t)offset + 1});
    table->words_used = end;
    TextEntry *entry = entry_at(table, offset);
    entry->value = VALUE_UNSET;
    entry->length = (uint32_t)key.length;
    text_copy_padded(entry->bytes, key);
    return &entry->value;
}

static ALWAYS_INLINE Value *find_cell(const TextTable *table, Text key, uint32_t hash) {
    uint32_t place = table->count ? probe(table, key, hash)->place : 0;
    return place ? &entry_at(table, place - 1)->value : NULL;
}

Value *text_table_find(const TextTable *table, Text key) {
    return find_cell(table, key, hash_of(table, key));
}

static NOINLINE Value *find_or_add(Heap *heap, TextTable *table, Text key) {
    uint32_t hash = hash_of(table, key);
    Value *cell = find_cell(table, key, hash);
    return cell ? cell : add_entry(heap, table, key, hash);
}

// A hit on a short key makes no call, and so saves no registers.
Value *text_table_cell(Heap *heap, TextTable *table, Text key) {
    Value *cell = key.length <= SHORT_KEY ? find_cell(table, key, hash_of(table, key)) : NULL;
    return LIKELY(cell) ? cell : find_or_add(heap, table, key);
}

const TextEntry *text_table_next(const TextTable *table, size_t *cursor) {
    while (*cursor < table->words_used) {
        const TextEntry *entry = entry_at(table, *cursor);
        *cursor += entry_words(entry->length);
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

static void drop_deleted_entries(TextTable *table) {
    free(replace_index(table));
    size_t end = 0;
    size_t cursor = 0;
    for (const TextEntry *entry; (entry = text_table_next(table, &cursor));) {
        size_t words = entry_words(entry->length);
        index_entry(table, (TextSlot){hash_of(table, text_entry_key(entry)), (uint32_t)end + 1});
        memmove(table->words + end, entry, words * WORD_BYTES);
        end += words;
    }
    table->words_used = end;
    table->words_deleted = 0;
    if (table->word_capacity > 4 * (end + DELETED_ALLOWANCE))
        set_word_capacity(table, 2 * end);
}

Value text_table_take(TextTable *table, Text key) {
    TextSlot *slot = table->count ? probe(table, key, hash_of(table, key)) : NULL;
    if (!slot || !slot->place)
        return VALUE_ABSENT;
    TextEntry *entry = entry_at(table, slot->place - 1);
    Value value = entry->value;
    entry->value = VALUE_ABSENT;
    remove_slot(table, (size_t)(slot - table->slots));
    table->count--;
    table->words_deleted += entry_words(key.length);
    if (table->words_deleted > table->words_used / 2 + DELETED_ALLOWANCE)
        drop_deleted_entries(table);
    return value;
}

static void release_values(Heap *heap, const TextTable *table) {
    size_t cursor = 0;
    for (const TextEntry *entry; (entry = text_table_next(table, &cursor));)
        value_release(heap, entry->value);
}

void text_table_free(Heap *heap, TextTable *table) {
    release_values(heap, table);
    free(table->slots);
    free(table->words);
    *table = (TextTable){.seed = table->seed};
}

void text_table_clear(Heap *heap, TextTable *table) {
    if (!table->words_used)
        return;
    if (hash_is_too_sparse(table->slot_count, table->count + KEPT_KEYS)) {
        text_table_free(heap, table);
        return;
    }
    release_values(heap, table);
    memset(table->slots, 0, table->slot_count * sizeof(TextSlot));
    table->count = table->words_used = table->words_deleted = 0;
}
