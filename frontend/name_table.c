#include "frontend/name_table.h"

#include "frontend/ast.h"

#include <stdlib.h>

// The predefined names and a short program's own fit without growing. The table is kept half empty.
enum { FIRST_CAPACITY = 256 };

// FNV-1a: names are too short for a wider hash to repay its set-up.
static uint32_t hash_of(Text text) {
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < text.length; i++)
        hash = (hash ^ (unsigned char)text.bytes[i]) * 16777619U;
    return hash ^ hash >> 16;
}

// The slot that holds the name, or else the empty one where it belongs.
static Name **find_slot(const NameTable *table, Text text, uint32_t hash) {
    for (size_t probe = hash;; probe++) {
        Name **slot = &table->slots[probe & (table->capacity - 1)];
        if (!*slot || ((*slot)->hash == hash && text_equal((*slot)->text, text)))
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
    for (size_t special = 0; special < SPECIAL_COUNT; special++)
        names_intern(table, arena, text_of(special_table[special].name))->special = (uint8_t)special;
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
