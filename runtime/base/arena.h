// An arena hands out zeroed memory that lives until the whole arena is freed. All zeroes is an empty one.
#pragma once

#include "runtime/base/compiler.h"
#include "runtime/base/text.h"

#include <stdarg.h>

typedef struct Arena {
    struct ArenaBlock *blocks;
    char *next;
    size_t left;
} Arena;

enum { ARENA_ALIGNMENT = 8 };

COLD void arena_add_block(Arena *arena, size_t size);
void arena_free(Arena *arena);

static inline void *arena_allocate(Arena *arena, size_t size) {
    size = (size + ARENA_ALIGNMENT - 1) & ~(size_t)(ARENA_ALIGNMENT - 1);
    if (UNLIKELY(size >= arena->left))
        arena_add_block(arena, size);
    void *memory = arena->next;
    arena->next += size;
    arena->left -= size;
    return memory;
}

#define ARENA_NEW(arena, Type) ((Type *)arena_allocate(arena, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, (count) * sizeof(Type)))

// A padded, NUL-terminated copy of text that need not be padded.
Text arena_copy_text(Arena *arena, Text text);
PRINTF_LIKE(2, 3) const char *arena_printf(Arena *arena, const char *format, ...);
PRINTF_LIKE(2, 0) const char *arena_vprintf(Arena *arena, const char *format, va_list arguments);
