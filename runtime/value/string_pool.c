// A slab is a row of cells, each of which starts like a String and so gives its own size. A cell with no
// references is free. A gap is a free cell of class STRING_UNPOOLED, with its size in `length`.
#include "runtime/value/string_pool.h"

#include "runtime/base/memory.h"
#include "runtime/base/size.h"

#include <stdlib.h>

enum {
    // Slabs double from the first size to the last, so a one-liner touches little memory.
    FIRST_SLAB = 1 << 10,
    LAST_SLAB = 32 << 10,

    // The free lists are measured whenever this share of the pool is new, and swept if they hold as much.
    // So both take constant time for each byte that is allocated.
    SWEEP_SHARE = 8,
    SMALLEST_SWEPT = 1 << 20,
};

typedef struct Slab {
    struct Slab *next;
    size_t size;
    char bytes[];
} Slab;

_Static_assert(offsetof(String, next_free) <= STRING_SIZE_STEP, "the smallest gap can hold its size");

static size_t cell_size(const String *cell) {
    if (cell->size_class != STRING_UNPOOLED)
        return (size_t)cell->size_class * STRING_SIZE_STEP;
    return cell->references ? string_size_class(sizeof(StringView)) * STRING_SIZE_STEP : cell->length;
}

// Makes a stretch one free cell. One that is too small for a string waits, on no list, for the next sweep.
static void add_free_cell(StringPool *pool, char *start, size_t size) {
    if (!size)
        return;
    String *cell = (String *)start;
    size_t size_class = size / STRING_SIZE_STEP;
    bool is_gap = size_class >= STRING_SIZE_CLASSES;
    cell->references = 0;
    cell->size_class = (uint8_t)(is_gap ? STRING_UNPOOLED : size_class);
    cell->length = size;
    if (size < sizeof(String))
        return;
    String **list = is_gap ? &pool->gaps : &pool->free[size_class];
    cell->next_free = *list;
    *list = cell;
    pool->made += !is_gap;
}

// Merges and lists the free cells of a slab. If that is all of it, lists nothing and returns false.
static bool sweep_slab(StringPool *pool, Slab *slab) {
    size_t free_from = 0;
    for (size_t at = 0; at < slab->size;) {
        const String *cell = (const String *)(slab->bytes + at);
        size_t end = at + cell_size(cell);
        if (cell->references) {
            add_free_cell(pool, slab->bytes + free_from, at - free_from);
            pool->made++;
            free_from = end;
        }
        at = end;
    }
    if (free_from)
        add_free_cell(pool, slab->bytes + free_from, slab->size - free_from);
    return free_from;
}

static void sweep(StringPool *pool) {
    memset((void *)pool->free, 0, sizeof pool->free);
    pool->made = 0;
    for (Slab **link = &pool->slabs; *link;) {
        Slab *slab = *link;
        if (sweep_slab(pool, slab)) {
            link = &slab->next;
        } else {
            *link = slab->next;
            pool->size -= slab->size;
            free(slab);
        }
    }
}

static bool is_worth_sweeping(StringPool *pool) {
    size_t share = pool->size / SWEEP_SHARE;
    if (pool->size < SMALLEST_SWEPT || pool->grown < share)
        return false;
    pool->grown = 0;
    size_t idle = 0;
    for (size_t size_class = 0; size_class < STRING_SIZE_CLASSES; size_class++)
        for (const String *cell = pool->free[size_class]; cell && idle < share; cell = cell->next_free)
            idle += size_class * STRING_SIZE_STEP;
    return idle >= share;
}

// Starts to carve a gap, or else the largest free cell that holds a string of the class. False if none does.
static bool reuse_cell(StringPool *pool, size_t size_class) {
    String **list = &pool->gaps;
    for (size_t other = STRING_SIZE_CLASSES - 1; !*list && other >= size_class; other--)
        list = &pool->free[other];
    String *cell = *list;
    if (!cell)
        return false;
    *list = cell->next_free;
    pool->made -= list != &pool->gaps;
    pool->next = (char *)cell;
    pool->left = cell_size(cell);
    return true;
}

static void add_slab(StringPool *pool) {
    size_t size = smaller(pool->size + FIRST_SLAB, LAST_SLAB);
    Slab *slab = memory_allocate_zeroed(1, sizeof *slab + size + TEXT_PADDING);
    *slab = (Slab){pool->slabs, size};
    pool->slabs = slab;
    pool->size += size;
    pool->grown += size;
    pool->next = slab->bytes;
    pool->left = size;
}

static NOINLINE void find_room(StringPool *pool, size_t size_class) {
    add_free_cell(pool, pool->next, pool->left);
    pool->left = 0;
    if (reuse_cell(pool, size_class))
        return;
    if (is_worth_sweeping(pool))
        sweep(pool);
    if (!reuse_cell(pool, size_class))
        add_slab(pool);
}

String *string_pool_carve(StringPool *pool, size_t size_class) {
    size_t size = size_class * STRING_SIZE_STEP;
    if (UNLIKELY(pool->left < size))
        find_room(pool, size_class);
    String *string = (String *)pool->next;
    pool->next += size;
    pool->left -= size;
    return string;
}

size_t string_pool_free(StringPool *pool) {
    size_t live = pool->made;
    for (size_t size_class = 0; size_class < STRING_SIZE_CLASSES; size_class++)
        for (const String *string = pool->free[size_class]; string; string = string->next_free)
            live--;
    for (Slab *slab = pool->slabs, *next; slab; slab = next) {
        next = slab->next;
        free(slab);
    }
    return live;
}
