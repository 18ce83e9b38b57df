#include "frontend/name_table.h"

#include "frontend/ast.h"
#include "runtime/base/word.h"

#include <stdlib.h>

// The predefined names and a short program's own fit without growing. The table is kept half empty.
enum { FIRST_CAPACITY = 256 };

// A name's first bytes, as one integer with zeroes after the end. For most names that is all of it.
static inline uint64_t head_of(Text padded) {
    return word_load(padded.bytes) & ~word_after(padded.length);
}

static inline uint32_t hash_of(Text padded) {
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15U;
    uint64_t hash = head_of(padded) * golden_ratio;
    for (size_t at = WORD_BYTES; at < padded.length; at += WORD_BYTES)
        hash = (hash ^ hash >> 32 ^ head_of(text_slice(padded, at, padded.length))) * golden_ratio;
    return (uint32_t)((hash ^ hash >> 32) * golden_ratio >> 32);
}

static inline bool is_spelt(const Name *name, Text padded) {
    return name->text.length == padded.length && head_of(name->text) == head_of(padded) &&
           (padded.length <= WORD_BYTES || text_equal(name->text, padded));
}

// The slot that holds the name, or else the empty one where it belongs.
static inline Name **find_slot(const NameTable *table, Text padded, uint32_t hash) {
    for (size_t probe = hash;; probe++) {
        Name **slot = &table->slots[probe & (table->capacity - 1)];
        if (!*slot || ((*slot)->hash == hash && is_spelt(*slot, padded)))
            return slot;
    }
}

static void grow(NameTable *table) {
    NameTable larger = {.count = table->count,
                        .capacity = table->capacity ? table->capacity * 2 : FIRST_CAPACITY};
    larger.slots = memory_allocate_zeroed(larger.capacity, sizeof(Name *));
    for (size_t i = 0; i < table->capacity; i++) {
        Name *name = table->slots[i];
        if (name)
            *find_slot(&larger, name->text, name->hash) = name;
    }
    free(table->slots);
    *table = larger;
}

Name *names_intern(NameTable *table, Arena *arena, Text text) {
    if (table->count * 2 >= table->capacity)
        grow(table);
    uint32_t hash = hash_of(text);
    Name **slot = find_slot(table, text, hash);
    if (!*slot) {
        Name *name = ARENA_NEW(arena, Name);
        *name = (Name){.text = arena_copy_text(arena, text), .hash = hash, .special = NOT_SPECIAL};
        *slot = name;
        table->count++;
    }
    return *slot;
}

Name *names_find(const NameTable *table, Text text) {
    return table->count ? *find_slot(table, text, hash_of(text)) : NULL;
}

void names_predefine(NameTable *table, Arena *arena) {
    for (size_t row = builtin_count; row-- > 0;)
        names_intern(table, arena, text_of(builtin_table[row].name))->builtin = &builtin_table[row];
    for (size_t special = 0; special < SPECIAL_COUNT; special++) {
        Text padded = arena_copy_text(arena, text_of(special_table[special].name));
        names_intern(table, arena, padded)->special = (uint8_t)special;
    }
}

void names_free(NameTable *table) {
    free(table->slots);
    *table = (NameTable){0};
}

void names_enter_function(const NameTable *table, const Function *function) {
    for (uint32_t i = 0; i < function->parameter_count; i++)
        names_find(table, function->parameters[i].name)->parameter = &function->parameters[i];
}

void names_leave_function(const NameTable *table, const Function *function) {
    for (uint32_t i = 0; i < function->parameter_count; i++)
        names_find(table, function->parameters[i].name)->parameter = NULL;
}
