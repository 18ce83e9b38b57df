#include "runtime/array/sort.h"

#include "runtime/array/element.h"
#include "runtime/array/order.h"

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
        cell_exchange(element_text(cx, copy, string_text(item_key(cx, &listing.items[i]))), element);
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

static bool row_contains(Window *row, void *inner) {
    return window_contains(row, inner);
}

static bool table_contains(const IntegerTable *table, const Array *inner) {
    for (size_t i = 0; i < table->capacity; i++)
        if (leads_to(table->slots[i].value, inner))
            return true;
    return false;
}

static bool paths_contain(Paths *paths, const Array *inner) {
    FOR_EACH_ITEM(grid, paths->grids)
        if (grid_any_row(grid, row_contains, (void *)inner))
            return true;
    return grid_any_row(&paths->pairs, row_contains, (void *)inner) ||
           table_contains(&paths->hashed_pairs, inner);
}

// Whether `inner` is a subarray of `outer`, at any depth.
static bool contains(const Array *outer, const Array *inner) {
    if (window_contains(&outer->dense, inner) || (outer->paths && paths_contain(outer->paths, inner)))
        return true;
    const Tables *tables = outer->tables;
    if (!tables)
        return false;
    size_t cursor = 0;
    for (const TextEntry *entry; (entry = text_table_next(&tables->texts, &cursor));)
        if (leads_to(entry->value, inner))
            return true;
    return table_contains(&tables->integers, inner);
}

static void refuse_nesting(Context *cx, const char *function, const Array *source, const Array *destination) {
    if (source != destination && (contains(source, destination) || contains(destination, source)))
        report_fatal(&cx->reporter, "%s: one array cannot be a subarray of the other", function);
}

typedef enum Wanted { WANT_KEYS, WANT_VALUES, WANT_COPIES } Wanted;

static Value wanted_of(Context *cx, Item *item, Wanted wanted) {
    switch (wanted) {
    case WANT_KEYS: return value_of_string(string_retain(item_key(cx, item)));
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
    order.hides_keys = order.kind != ORDER_KEY_TEXT && order.kind != ORDER_KEY_NUMBER;
    return sort_into(cx, source, destination, order, source == destination ? WANT_VALUES : WANT_COPIES);
}

int64_t sort_keys(Context *cx, Array *source, Array *destination, Text how) {
    Order order = order_named(cx, how, ORDER_KEY_TEXT);
    refuse_nesting(cx, "asorti", source, destination);
    return sort_into(cx, source, destination, order, WANT_KEYS);
}
