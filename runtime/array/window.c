#include "runtime/array/window.h"

#include "runtime/array/block.h"
#include "runtime/base/size.h"
#include "runtime/value/string.h"

enum {
    LEAST_GROWTH = 4,    // items; small, since there may be millions of tiny subarrays
    MOST_HEADROOM = 4096 // items initialised ahead of a rising subscript; capacity beyond is never touched
};

Range window_joined(const Window *window, Range wanted) {
    return window->size ? range_joined(window_range(window), wanted) : wanted;
}

// Growing downwards moves every item, so only there must the spare room be in proportion to the size.
Range window_grown(const Window *window, int64_t subscript, int64_t limit) {
    Range range = window_joined(window, (Range){subscript, subscript + 1});
    size_t spare = larger(window->size / 2, LEAST_GROWTH - 1);
    if (window->size && subscript < window->base)
        range.low -= (int64_t)spare;
    else
        range.end += (int64_t)smaller(spare, MOST_HEADROOM);
    return range_intersection(range, (Range){-limit, limit + 1});
}

static void set_capacity(Window *window, size_t capacity, size_t item_size) {
    window->items = block_resize(window->items, capacity, item_size);
    window->capacity = capacity;
}

static ALWAYS_INLINE void window_move(Window *window, Range range, size_t item_size, int empty_byte) {
    size_t size = range_size(range);
    if (size > window->capacity)
        set_capacity(window, larger(size, window->capacity + window->capacity / 2), item_size);
    char *items = window->items;
    Range kept = range_intersection(window_range(window), range);
    size_t start = 0;
    size_t end = 0;
    if (kept.low < kept.end) {
        start = (size_t)(kept.low - range.low);
        end = start + range_size(kept);
        if (range.low != window->base) {
            const char *from = items + window_offset(window, kept.low) * item_size;
            memmove(items + start * item_size, from, range_size(kept) * item_size);
            memset(items, empty_byte, start * item_size);
        }
    }
    if (size > end)
        memset(items + end * item_size, empty_byte, (size - end) * item_size);
    window->base = range.low;
    window->size = size;
}

void window_move_cells(Window *window, Range range) {
    window_move(window, range, sizeof(Value), (unsigned char)VALUE_ABSENT.bits);
}

void window_move_rows(Window *window, Range range) {
    window_move(window, range, sizeof(Window), 0);
}

void window_fit_cells(Window *window) {
    if (window->capacity > window->size * GROWTH_SPREAD + MOST_HEADROOM)
        set_capacity(window, window->size, sizeof(Value));
}

void window_release_cells(Heap *heap, Window *window) {
    const Value *cells = window->items;
    for (size_t i = 0, size = window->size; i < size; i++)
        value_release(heap, cells[i]);
    window->size = 0;
}
