#include "runtime/base/arena.h"

#include "runtime/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

// Blocks double from the first size to the last, so a one-liner touches little memory.
enum { FIRST_BLOCK_SIZE = 1 << 10, LAST_BLOCK_SIZE = 32 << 10 };

typedef struct ArenaBlock {
    struct ArenaBlock *previous;
    size_t size;
    char bytes[];
} ArenaBlock;

void arena_add_block(Arena *arena, size_t size) {
    size_t usual = arena->blocks ? arena->blocks->size * 2 : FIRST_BLOCK_SIZE;
    if (usual > LAST_BLOCK_SIZE)
        usual = LAST_BLOCK_SIZE;
    if (size < usual)
        size = usual;
    ArenaBlock *block = memory_allocate_zeroed(1, sizeof(ArenaBlock) + size + TEXT_PADDING);
    block->previous = arena->blocks;
    block->size = size;
    *arena = (Arena){.blocks = block, .next = block->bytes, .left = size};
}

void arena_free(Arena *arena) {
    for (ArenaBlock *block = arena->blocks, *previous; block; block = previous) {
        previous = block->previous;
        free(block);
    }
    *arena = (Arena){0};
}

Text arena_copy_text(Arena *arena, Text text) {
    char *copy = arena_allocate(arena, text.length + 1);
    memcpy(copy, text.bytes, text.length);
    return (Text){copy, text.length};
}

const char *arena_vprintf(Arena *arena, const char *format, va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, copy) + 1;
    va_end(copy);
    char *string = arena_allocate(arena, size);
    vsnprintf(string, size, format, arguments);
    return string;
}

const char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *string = arena_vprintf(arena, format, arguments);
    va_end(arguments);
    return string;
}
