#include "runtime/array/sort.h"

#include "runtime/array/element.h"
#include "runtime/array/order.h"

#include <stdlib.h>

static Listing list_elements(Context *cx, Array *array) {
    return listing_sorted(cx, array, (Order){.kind = ORDER_UNSORTED});
}

static Value copy_deeply(Context *cx, Value value) {
    if (!value_is_array(value))
        return value_retain(value);
    Array *copy = array_new(&cx->heap);
    Listing listing = list_elements(cx, value_as_array(value));
    for (size_t i = 0; i < listing.count; i++) {
        Value element = copy_deeply(cx, listing.items[i].value);
        cell_exchange(element_text(cx, copy, string_text(listing.items[i].key)), element);
    }
    listing_free(cx, &listing);
    return value_of_array(copy);
}

static bool contains(const Array *outer, const Array *inner);

static bool leads_to(Value value, const Array *inner) {
    return value_is_array(value) &&
           (value_as_array(value) == inner || contains(value_as_array(value), inner));
}

static bool window_contains(const Window *window, const Array *inner) {
    const Value *cells = window->items;
    for (size_t i = 0; i < window->size; i++)
        if (leads_to(cells[i], inner))
            return true;
    return false;
}

static bool table_contains(const IntegerTable *table, const Array *inner) {
    for (size_t i = 0; i < table->capacity; i++)
        if (leads_to(table->slots[i].value, inner))
            return true;
    return false;
}

// Whether `inner` is a subarray of `outer`, at any depth.
static bool contains(const Array *outer, const Array *inner) {
    if (window_contains(&outer->dense, inner))
        return true;
    const Tables *tables = outer->tables;
    if (!tables)
        return false;
    for (size_t i = 0; i < outer->grid.size; i++)
        if (window_contains((const Window *)outer->grid.items + i, inner))
            return true;
    size_t cursor = 0;
    for (const TextEntry *entry; (entry = text_table_next(&tables->texts, &cursor));)
        if (leads_to(entry->value, inner))
            return true;
    return table_contains(&tables->integers, inner) || table_contains(&tables->pairs, inner);
}

static void refuse_nesting(Context *cx, const char *function, const Array *source, const Array *destination) {
    if (source != destination && (contains(source, destination) || contains(destination, source)))
        report_fatal(&cx->reporter, "%s: one array cannot be a subarray of the other", function);
}

// Sorts a list of nothing but numbers, where equal ones cannot be told apart and so keys are not needed.
// Returns false, having changed nothing, for any other array.
static bool sort_plain_numbers(Context *cx, const Array *source, Array *destination, Order order) {
    size_t count = window_elements(&source->dense);
    if ((order.kind != ORDER_VALUE_TYPE && order.kind != ORDER_VALUE_NUMBER) || count != array_length(source))
        return false;
    Ranked *numbers = memory_resize(NULL, count, sizeof(Ranked));
    size_t found = 0;
    const Value *cells = source->dense.items;
    for (size_t i = 0; i < source->dense.size; i++)
        if (value_is_ordinary_number(cells[i]) && cells[i].bits != value_of_number(-0.0).bits)
            numbers[found++] = (Ranked){number_rank(value_as_number(cells[i])), NULL};
    if (found == count) {
        merge_sort(numbers, count, NULL, NULL);
        Value *sorted = array_refill(&cx->heap, destination, count);
        for (size_t i = 0; i < count; i++)
            sorted[i] = value_of_number(number_of_rank(numbers[order.descending ? count - 1 - i : i].rank));
        window_recount(&destination->dense);
    }
    free(numbers);
    return found == count;
}

typedef enum Wanted { WANT_KEYS, WANT_VALUES, WANT_COPIES } Wanted;

static Value wanted_of(Context *cx, const Item *item, Wanted wanted) {
    switch (wanted) {
    case WANT_KEYS: return value_of_string(string_retain(item->key));
    case WANT_VALUES: return value_retain(item->value);
    case WANT_COPIES: return copy_deeply(cx, item->value);
    }
    __builtin_unreachable();
}

static int64_t sort_into(Context *cx, Array *source, Array *destination, Order order, Wanted wanted) {
    array_retain(destination); // a comparison function may delete it from its parent
    Listing listing = listing_sorted(cx, source, order);
    if (!cx->unwinding) {
        Value *cells = array_refill(&cx->heap, destination, listing.count);
        for (size_t i = 0; i < listing.count; i++)
            cells[i] = wanted_of(cx, listing_item(&listing, i), wanted);
        window_recount(&destination->dense);
    }
    listing_free(cx, &listing);
    array_release(&cx->heap, destination);
    return (int64_t)listing.count;
}

int64_t sort_values(Context *cx, Array *source, Array *destination, Text how) {
    Order order = order_named(cx, how, ORDER_VALUE_TYPE);
    refuse_nesting(cx, "asort", source, destination);
    if (sort_plain_numbers(cx, source, destination, order))
        return (int64_t)window_elements(&destination->dense);
    return sort_into(cx, source, destination, order, source == destination ? WANT_VALUES : WANT_COPIES);
}

int64_t sort_keys(Context *cx, Array *source, Array *destination, Text how) {
    Order order = order_named(cx, how, ORDER_KEY_TEXT);
    refuse_nesting(cx, "asorti", source, destination);
    return sort_into(cx, source, destination, order, WANT_KEYS);
}
