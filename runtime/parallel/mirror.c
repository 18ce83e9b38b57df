#include "runtime/parallel/mirror.h"

#include "runtime/base/memory.h"
#include "runtime/value/long_string.h"

#include <stdlib.h>

enum { FIRST_CAPACITY = 16 };

// `string` is an original or a mirror, which have the same bytes.
static Mirror *slot_for(const Mirrors *mirrors, const String *string) {
    Text text = string_text(string);
    for (size_t at = ((uintptr_t)text.bytes + 3 * text.length) * 0x9E3779B97F4A7C15 >> 32;; at++) {
        Mirror *slot = &mirrors->slots[at & (mirrors->capacity - 1)];
        if (!slot->original || (string_bytes(slot->own) == text.bytes && slot->own->length == text.length))
            return slot;
    }
}

static void rehash(Mirrors *mirrors, size_t capacity) {
    Mirrors moved = {memory_allocate_zeroed(capacity, sizeof(Mirror)), mirrors->count, capacity};
    for (size_t i = 0; i < mirrors->capacity; i++)
        if (mirrors->slots[i].original)
            *slot_for(&moved, mirrors->slots[i].own) = mirrors->slots[i];
    free(mirrors->slots);
    *mirrors = moved;
}

String *mirror_of(Mirrors *mirrors, Heap *heap, String *original) {
    if (2 * mirrors->count >= mirrors->capacity)
        rehash(mirrors, mirrors->capacity ? 2 * mirrors->capacity : FIRST_CAPACITY);
    Mirror *mirror = slot_for(mirrors, original);
    if (!mirror->original) {
        String *own = long_string_borrow(heap, string_text(original));
        *mirror = (Mirror){original, own};
        mirrors->count++;
    }
    mirror->was_used = true;
    return mirror->own;
}

String *mirror_original(const Mirrors *mirrors, const String *own) {
    return mirrors->count ? slot_for(mirrors, own)->original : NULL;
}

static void drop(Mirrors *mirrors, Mirror *mirror, Heap *heap, Heap *main_heap) {
    if (heap)
        string_release(heap, mirror->own);
    if (mirror->is_held)
        string_release(main_heap, mirror->original);
    mirror->original = NULL;
    mirrors->count--;
}

// Whether a variable of the worker still has the mirror, or a part of it.
static bool is_in_use(const Mirror *mirror) {
    return mirror->own->references > 1 || string_block(mirror->own)->references > 1;
}

void mirrors_settle(Mirrors *mirrors, Heap *heap, Heap *main_heap) {
    size_t before = mirrors->count;
    for (size_t i = 0; i < mirrors->capacity; i++) {
        Mirror *mirror = &mirrors->slots[i];
        if (!mirror->original)
            continue;
        if (!mirror->is_held)
            string_retain(mirror->original);
        mirror->is_held = true;
        if (!mirror->was_used && !is_in_use(mirror))
            drop(mirrors, mirror, heap, main_heap);
        mirror->was_used = false;
    }
    if (mirrors->count < before)
        rehash(mirrors, mirrors->capacity);
}

void mirrors_free(Mirrors *mirrors, Heap *heap, Heap *main_heap) {
    for (size_t i = 0; i < mirrors->capacity; i++)
        if (mirrors->slots[i].original)
            drop(mirrors, &mirrors->slots[i], heap, main_heap);
    free(mirrors->slots);
    *mirrors = (Mirrors){0};
}
