// Open addressing with linear probing. Deletion closes the gap, so there are no tombstones.
#include "runtime/array/integer_table.h"

#include "runtime/array/block.h"
#include "runtime/array/hash.h"
#include "runtime/array/ranked.h"
#include "runtime/value/string.h"

#include <stdlib.h>

// Slots that outlast clearing. Every scan pays for them, however few keys follow.
enum { MOST_KEPT = 1024 };

static size_t home_of(const IntegerTable *table, int64_t key) {
    return integer_hash(table->seed, key) & (table->capacity - 1);
}

// The key's slot, or the free one where it would go.
static IntegerSlot *probe(const IntegerTable *table, int64_t key) {
    size_t index = home_of(table, key);
    while (!value_is_absent(table->slots[index].value) && table->slots[index].key != key)
        index = (index + 1) & (table->capacity - 1);
    return &table->slots[index];
}

// A binary heap with the least key first. It holds every key of its table, and some that have been deleted.
struct KeyQueue {
    size_t count;
    int64_t keys[]; // room for as many as the table has slots
};

static void queue_push(KeyQueue *queue, int64_t key) {
    size_t at = queue->count++;
    for (; at && queue->keys[(at - 1) / 2] > key; at = (at - 1) / 2)
        queue->keys[at] = queue->keys[(at - 1) / 2];
    queue->keys[at] = key;
}

static void queue_pop(KeyQueue *queue) {
    int64_t last = queue->keys[--queue->count];
    size_t at = 0;
    for (size_t child = 1; child < queue->count; at = child, child = 2 * at + 1) {
        child += queue->keys[child + 1] < queue->keys[child]; // `last` still follows the final child
        if (last <= queue->keys[child])
            break;
        queue->keys[at] = queue->keys[child];
    }
    queue->keys[at] = last;
}

static void drop_queue(IntegerTable *table) {
    free(table->queue);
    table->queue = NULL;
}

static void forget_order(IntegerTable *table) {
    int64_t *sorted = atomic_load_explicit(&table->sorted, memory_order_relaxed);
    if (UNLIKELY(sorted)) {
        free(sorted);
        atomic_store_explicit(&table->sorted, NULL, memory_order_relaxed);
    }
}

static void resize(IntegerTable *table) {
    drop_queue(table);
    IntegerTable old = *table;
    table->capacity = hash_slots_for(table->count, sizeof(IntegerSlot));
    table->slots = block_resize(NULL, table->capacity, sizeof(IntegerSlot));
    memset(table->slots, (unsigned char)VALUE_ABSENT.bits, table->capacity * sizeof(IntegerSlot));
    for (size_t i = 0; i < old.capacity; i++)
        if (!value_is_absent(old.slots[i].value))
            *probe(table, old.slots[i].key) = old.slots[i];
    free(old.slots);
}

Value *integer_table_find(const IntegerTable *table, int64_t key) {
    if (!table->count)
        return NULL;
    Value *cell = &probe(table, key)->value;
    return value_is_absent(*cell) ? NULL : cell;
}

Value *integer_table_add(IntegerTable *table, int64_t key, Value value) {
    forget_order(table);
    if (!hash_has_room(table->capacity, ++table->count, sizeof(IntegerSlot)))
        resize(table);
    if (table->queue && table->queue->count < table->capacity)
        queue_push(table->queue, key);
    else if (table->queue)
        drop_queue(table);
    IntegerSlot *slot = probe(table, key);
    *slot = (IntegerSlot){key, value};
    return &slot->value;
}

static int64_t *sort_keys(const IntegerTable *table) {
    Ranked *ranked = memory_resize(NULL, table->count, sizeof(Ranked));
    for (size_t i = 0, count = 0; count < table->count; i++) {
        ranked[count] = (Ranked){(uint64_t)table->slots[i].key ^ RANK_SIGN, NULL};
        count += !value_is_absent(table->slots[i].value);
    }
    radix_sort(ranked, table->count);
    int64_t *keys = memory_resize(NULL, table->count, sizeof *keys);
    for (size_t i = 0; i < table->count; i++)
        keys[i] = (int64_t)(ranked[i].rank ^ RANK_SIGN);
    free(ranked);
    return keys;
}

const int64_t *integer_table_sorted(IntegerTable *table) {
    int64_t *known = atomic_load(&table->sorted);
    if (known)
        return known;
    int64_t *sorted = sort_keys(table);
    if (atomic_compare_exchange_strong(&table->sorted, &known, sorted))
        return sorted;
    free(sorted);
    return known;
}

int64_t integer_table_least(IntegerTable *table) {
    if (!table->count)
        return INT64_MAX;
    if (!table->queue) {
        table->queue = memory_allocate(sizeof(KeyQueue) + table->capacity * sizeof(int64_t));
        table->queue->count = 0;
        for (size_t i = 0; i < table->capacity; i++)
            if (!value_is_absent(table->slots[i].value))
                queue_push(table->queue, table->slots[i].key);
    }
    while (!integer_table_find(table, table->queue->keys[0]))
        queue_pop(table->queue);
    return table->queue->keys[0];
}

static void remove_slot(IntegerTable *table, size_t gap) {
    IntegerSlot *slots = table->slots;
    size_t mask = table->capacity - 1;
    for (size_t i = (gap + 1) & mask; !value_is_absent(slots[i].value); i = (i + 1) & mask) {
        if (hash_may_fill_gap(i, gap, home_of(table, slots[i].key), mask)) {
            slots[gap] = slots[i];
            gap = i;
        }
    }
    slots[gap].value = VALUE_ABSENT;
    table->count--;
    forget_order(table);
}

Value integer_table_take(IntegerTable *table, int64_t key) {
    if (!table->count)
        return VALUE_ABSENT;
    IntegerSlot *slot = probe(table, key);
    Value value = slot->value;
    if (value_is_absent(value))
        return value;
    remove_slot(table, (size_t)(slot - table->slots));
    if (hash_is_too_sparse(table->capacity, table->count))
        resize(table);
    return value;
}

static void take_by_scanning(IntegerTable *table, Range range, Window *window, size_t offset) {
    for (size_t i = 0; i < table->capacity; i++) {
        const IntegerSlot *slot = &table->slots[i];
        while (!value_is_absent(slot->value) && range_holds(range, slot->key)) {
            cell_exchange(window_cell(window, offset + (size_t)(slot->key - range.low)), slot->value);
            remove_slot(table, i);
        }
    }
    if (hash_is_too_sparse(table->capacity, table->count))
        resize(table);
}

// The window has holes for these subscripts.
static size_t take_into(IntegerTable *table, Window *window, Range subscripts, int64_t shift) {
    size_t offset = window_offset(window, subscripts.low);
    Range range = {subscripts.low + shift, subscripts.end + shift};
    size_t before = table->count;
    if (before && table->count < range_size(range)) {
        take_by_scanning(table, range, window, offset);
    } else {
        for (int64_t key = range.low; key < range.end && table->count; key++)
            cell_exchange(window_cell(window, offset++), integer_table_take(table, key));
    }
    return before - table->count;
}

size_t integer_table_take_around(IntegerTable *table, Window *window, Range before, int64_t shift) {
    if (!table->count || !window->size)
        return 0;
    Range now = window_range(window);
    Range kept = range_intersection(before, now);
    if (kept.low >= kept.end)
        kept = (Range){now.end, now.end};
    return take_into(table, window, (Range){now.low, kept.low}, shift) +
           take_into(table, window, (Range){kept.end, now.end}, shift);
}

size_t integer_table_add_outside(IntegerTable *table, const Window *window, Range kept, int64_t shift) {
    const Value *cells = window->items;
    size_t before = table->count;
    for (size_t i = 0; i < window->size; i++) {
        int64_t subscript = window->base + (int64_t)i;
        if (!range_holds(kept, subscript) && !value_is_absent(cells[i]))
            integer_table_add(table, subscript + shift, cells[i]);
    }
    return table->count - before;
}

void integer_table_clear(Heap *heap, IntegerTable *table) {
    for (size_t i = 0; i < table->capacity; i++) {
        value_release(heap, table->slots[i].value);
        table->slots[i].value = VALUE_ABSENT;
    }
    drop_queue(table);
    forget_order(table);
    if (hash_is_too_sparse(table->capacity, table->count) || table->capacity > MOST_KEPT)
        integer_table_free(table);
    table->count = 0;
}

void integer_table_free(IntegerTable *table) {
    free(table->slots);
    free(table->queue);
    forget_order(table);
    *table = (IntegerTable){.seed = table->seed};
}
