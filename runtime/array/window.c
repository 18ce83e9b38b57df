#include "runtime/array/window.h"

#include "runtime/array/block.h"
#include "runtime/base/size.h"

#include <stdlib.h>

// The items to spare when a window grows: half its size, within these bounds.
enum {
    LEAST_SPARE = 3, // small, since there may be millions of tiny subarrays
    MOST_SPARE = 1 << 28,
    SMALL_WASTE = 4096, // of items, which is not worth giving back
};

void window_recount(Window *window) {
    const Value *cells = window->items;
    window->holes = window->others = window->unset = 0;
    for (size_t i = 0; i < window->size; i++)
        if (!value_is_number(cells[i]))
            window_count_in(window, cells[i]);
}

Range window_joined(const Window *window, Range wanted) {
    return window->size ? range_joined(window_range(window), wanted) : wanted;
}

static char *block_of(const Window *window, size_t item_size) {
    return window->headroom ? (char *)window->items - window->headroom * item_size : window->items;
}

// Moves the start of the window within its block.
static void shift(Window *window, int64_t items, size_t item_size) {
    if (items)
        window->items = (char *)window->items + items * (int64_t)item_size;
    window->base += items;
    window->size -= (uint32_t)items;
    window->capacity -= (uint32_t)items;
    window->headroom += (uint32_t)items;
}

Value window_take(Cell cell) {
    Window *window = cell.window;
    Value *cells = window->items;
    Value value = *cell.value;
    window_count_out(window, value);
    if (window->size == 1) {
        window_drop_cells(window);
    } else if (cell.value == cells + window->size - 1) {
        window->size--;
    } else if (cell.value == cells) {
        shift(window, 1, sizeof(Value));
    } else {
        *cell.value = VALUE_ABSENT;
        window_count_in(window, VALUE_ABSENT);
    }
    return value;
}

static void reallocate(Window *window, size_t headroom, size_t capacity, size_t item_size) {
    char *block = block_of(window, item_size);
    size_t bytes = window->size * item_size;
    if (headroom < window->headroom)
        memmove(block + headroom * item_size, window->items, bytes);
    block = block_resize(block, headroom + capacity, item_size);
    if (headroom > window->headroom)
        memmove(block + headroom * item_size, block + window->headroom * item_size, bytes);
    window->items = block + headroom * item_size;
    window->headroom = (uint32_t)headroom;
    window->capacity = (uint32_t)capacity;
}

// An end that is short of room gets some to spare, and the other keeps no more than that.
static size_t room_for(size_t wanted, size_t room, size_t spare) {
    return wanted > room ? wanted + spare : smaller(room, wanted + spare);
}

static void grow(Window *window, size_t before, size_t after, size_t item_size, int empty_byte) {
    size_t size = window->size;
    if (before > window->headroom || size + after > window->capacity) {
        size_t spare = smaller(larger(size / 2, LEAST_SPARE), MOST_SPARE);
        reallocate(window, room_for(before, window->headroom, spare),
                   room_for(size + after, window->capacity, spare), item_size);
    }
    if (after)
        memset((char *)window->items + size * item_size, empty_byte, after * item_size);
    window->size += (uint32_t)after;
    shift(window, -(int64_t)before, item_size);
    if (before)
        memset(window->items, empty_byte, before * item_size);
}

static ALWAYS_INLINE void move(Window *window, Range range, size_t item_size, int empty_byte) {
    Range kept = range_intersection(window_range(window), range);
    if (kept.low < kept.end) {
        shift(window, kept.low - window->base, item_size);
    } else {
        shift(window, -(int64_t)window->headroom, item_size);
        kept = (Range){range.low, range.low};
    }
    window->base = kept.low;
    window->size = (uint32_t)range_size(kept);
    grow(window, (size_t)(kept.low - range.low), (size_t)(range.end - kept.end), item_size, empty_byte);
}

void window_move_cells(Window *window, Range range) {
    Range old = window_range(window);
    move(window, range, sizeof(Value), (unsigned char)VALUE_ABSENT.bits);
    if (range_size(old) && (old.low < range.low || old.end > range.end)) {
        window_recount(window);
    } else {
        window->holes += (uint32_t)(range_size(range) - range_size(old));
    }
}

void window_move_rows(Window *window, Range range) {
    move(window, range, sizeof(Window), 0);
}

void window_reserve_cells(Window *window, size_t count) {
    if (count > window->capacity)
        reallocate(window, 0, count, sizeof(Value));
}

void window_fit_cells(Window *window) {
    if ((size_t)window->headroom + window->capacity > (size_t)window->size * GROWTH_SPREAD + SMALL_WASTE)
        reallocate(window, 0, window->size + LEAST_SPARE, sizeof(Value));
}

void window_drop_cells(Window *window) {
    shift(window, -(int64_t)window->headroom, sizeof(Value));
    window->size = window->holes = window->others = window->unset = 0;
}

void window_release_cells(Heap *heap, Window *window) {
    const Value *cells = window->items;
    for (size_t i = 0, size = window->others ? window->size : 0; i < size; i++)
        value_release(heap, cells[i]);
    window_drop_cells(window);
}

void window_free_cells(Window *window) {
    free(block_of(window, sizeof(Value)));
}

void window_free_rows(Window *window) {
    free(block_of(window, sizeof(Window)));
}
