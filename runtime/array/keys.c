#include "runtime/array/keys.h"

#include "runtime/array/element.h"
#include "runtime/array/merge.h"
#include "runtime/array/order.h"
#include "runtime/array/pairs.h"
#include "runtime/value/number.h"

#include <stdlib.h>

// Room for `words` integers and pairs, and then for `bytes` of text.
static Keys *keys_allocate(size_t count, size_t words, size_t bytes) {
    Keys *keys = memory_allocate(sizeof(Keys) + words * sizeof(int64_t) + bytes + TEXT_PADDING);
    *keys = (Keys){.remaining = count, .next = (const char *)keys->stored};
    return keys;
}

static char *store_text(char *out, Text text) {
    uint32_t length = (uint32_t)text.length;
    memcpy(out, &length, sizeof length);
    text_copy_padded(out + sizeof length, text);
    return out + sizeof length + length;
}

static int64_t *store_window(int64_t *out, const Window *window, int64_t shift) {
    const Value *cells = window->items;
    int64_t first = window->base + shift;
    for (size_t i = 0, size = window->size; i < size; i++) {
        *out = first + (int64_t)i; // overwritten if this is a hole; the padding takes the last
        out += !value_is_absent(cells[i]);
    }
    return out;
}

// From `out` there is room for the table's keys, followed by sorted keys up to `end`. Merges the two.
static void merge_hashed(int64_t *out, const int64_t *end, const IntegerTable *table) {
    if (!table->count)
        return;
    Ranked *hashed = memory_resize(NULL, table->count, sizeof(Ranked));
    size_t count = 0;
    for (size_t i = 0; i < table->capacity; i++)
        if (!value_is_absent(table->slots[i].value))
            hashed[count++] = (Ranked){(uint64_t)table->slots[i].key ^ RANK_SIGN, NULL};
    merge_sort(hashed, count, NULL, NULL);
    const int64_t *sorted = out + count;
    for (size_t i = 0; i < count; i++) {
        int64_t key = (int64_t)(hashed[i].rank ^ RANK_SIGN);
        while (sorted < end && *sorted < key)
            *out++ = *sorted++;
        *out++ = key;
    }
    free(hashed);
}

Keys *keys_of(const Array *array) {
    static const Tables no_tables;
    const Tables *tables = array->tables ? array->tables : &no_tables;
    size_t integers = array->dense_count + tables->integers.count;
    size_t pairs = array->grid_count + tables->pairs.count;
    size_t text_bytes = tables->texts.words_used * sizeof(uint64_t) - tables->texts.count * sizeof(Value);
    Keys *keys = keys_allocate(array_length(array), integers + pairs, text_bytes);
    keys->integers = integers;
    keys->pairs = pairs;

    int64_t *start = keys->stored;
    int64_t *end = store_window(start + tables->integers.count, &array->dense, 0);
    merge_hashed(start, end, &tables->integers);

    start = end;
    end += tables->pairs.count;
    const Window *rows = array->grid.items;
    for (size_t i = 0; i < array->grid.size; i++)
        end = store_window(end, &rows[i], pair_pack(array->grid.base + (int64_t)i, 0));
    merge_hashed(start, end, &tables->pairs);

    char *out = (char *)end;
    size_t cursor = 0;
    for (const TextEntry *entry; (entry = text_table_next(&tables->texts, &cursor));)
        out = store_text(out, text_entry_key(entry));
    return keys;
}

static Keys *keys_of_listing(const Listing *listing) {
    size_t bytes = 0;
    for (size_t i = 0; i < listing->count; i++)
        bytes += sizeof(uint32_t) + listing->items[i].key->length;
    Keys *keys = keys_allocate(listing->count, 0, bytes);
    char *out = (char *)keys->stored;
    for (size_t i = 0; i < listing->count; i++)
        out = store_text(out, string_text(listing_item(listing, i)->key));
    return keys;
}

Keys *keys_in_chosen_order(Context *cx, Array *array) {
    Array *procinfo = special_array(cx, SPECIAL_PROCINFO);
    Text setting = TEXT_LITERAL("sorted_in");
    if (!array_length(array) || !element_text_exists(cx, procinfo, setting))
        return keys_of(array);
    String *how = value_to_string(cx, element_text_get(cx, procinfo, setting));
    Order order = order_named(cx, string_text(how), ORDER_UNSORTED);
    string_release(&cx->heap, how);
    if (order.kind == ORDER_UNSORTED)
        return keys_of(array);
    Listing listing = listing_sorted(cx, array, order);
    Keys *keys = keys_of_listing(&listing);
    listing_free(cx, &listing);
    return keys;
}

static int64_t next_word(Keys *keys) {
    int64_t word = 0;
    memcpy(&word, keys->next, sizeof word);
    keys->next += sizeof word;
    return word;
}

static String *pair_to_string(Heap *heap, int64_t pair) {
    char bytes[2 * INTEGER_FORMAT_SIZE + TEXT_PADDING];
    size_t length = integer_format(pair_row(pair), bytes);
    bytes[length++] = PAIR_SEPARATOR;
    length += integer_format(pair_column(pair), bytes + length);
    return string_from_text(heap, (Text){bytes, length});
}

String *keys_next(Context *cx, Keys *keys) {
    keys->remaining--;
    if (keys->integers) {
        keys->integers--;
        return integer_to_string(cx, next_word(keys));
    }
    if (keys->pairs) {
        keys->pairs--;
        return pair_to_string(&cx->heap, next_word(keys));
    }
    uint32_t length = 0;
    memcpy(&length, keys->next, sizeof length);
    Text text = {keys->next + sizeof length, length};
    keys->next = text.bytes + length;
    return string_from_text(&cx->heap, text);
}

void keys_free(Keys *keys) {
    free(keys);
}
