#include "runtime/array/keys.h"

#include "runtime/array/element.h"
#include "runtime/array/integers.h"
#include "runtime/array/order.h"
#include "runtime/array/paths.h"

#include <stdlib.h>

// Taking a snapshot

static Keys *keys_allocate(size_t count, size_t words) {
    Keys *keys = memory_allocate(sizeof(Keys) + words * WORD_BYTES + TEXT_PADDING);
    // gcc clears the whole struct with `rep stos`, which takes as long as listing a small array does.
    memset(keys, 0, offsetof(Keys, remaining_of));
    memset(keys->remaining_of, 0, sizeof keys->remaining_of);
    keys->table = NULL;
    keys->layout = keys->left_in_run = 0;
    keys->first_entry = keys->shared_end = NULL;
    keys->integer = NOT_AN_INTEGER;
    keys->next = keys->stored;
    keys->remaining = count;
    return keys;
}

// The next of the snapshot's entries that has a shared key, or NULL. `*at` is advanced past it.
static TextEntry *next_shared_entry(const Keys *keys, uint64_t **at) {
    while (*at != keys->shared_end) {
        TextEntry *entry = (TextEntry *)*at;
        *at += text_entry_words(entry->length);
        if (text_entry_is_shared(entry) && !value_is_absent(entry->value))
            return entry;
    }
    return NULL;
}

// Copies that many words of the table's entries, from its first, to `out`.
static void store_entries(Heap *heap, Keys *keys, uint64_t *out, const TextTable *table, size_t words) {
    memcpy(out, table->words + table->first, words * WORD_BYTES);
    keys->table = table;
    keys->layout = table->layout;
    keys->first_offset = table->first;
    keys->first_entry = out;
    keys->shared_end = table->key_heap ? out + words : out;
    for (TextEntry *entry; (entry = next_shared_entry(keys, &out));) {
        bool is_ours =
            table->key_heap == heap; // a worker may not count references to another thread's string
        word_store(entry->bytes, (uintptr_t)(is_ours ? string_retain(text_entry_string(entry))
                                                     : string_from_text(heap, text_entry_key(entry))));
    }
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
static void merge_hashed(int64_t *out, const int64_t *end, IntegerTable *table) {
    const int64_t *hashed = integer_table_sorted(table);
    const int64_t *sorted = out + table->count;
    for (size_t i = 0, count = table->count; i < count; i++) {
        while (sorted < end && *sorted < hashed[i])
            *out++ = *sorted++;
        *out++ = hashed[i];
    }
}

static int64_t *store_pairs(int64_t *start, Paths *paths) {
    int64_t *end = start + paths->hashed_pairs.count;
    for (int64_t row = paths->pairs.top.base; end < start + paths->hashed_pairs.count + paths->pairs.count;
         row++)
        end = store_window(end, window_row(&paths->pairs.top, row), pair_pack(row, 0));
    if (paths->hashed_pairs.count)
        merge_hashed(start, end, &paths->hashed_pairs);
    return end;
}

Keys *keys_of(Heap *heap, const Array *array) {
    static const Tables no_tables;
    const Tables *tables = array->tables ? array->tables : &no_tables;
    size_t integers = window_elements(&array->dense) + tables->integers.count;
    size_t pairs = array_pair_count(array);
    size_t entry_words = tables->texts.words_used - tables->texts.first;
    Keys *keys = keys_allocate(array_length(array), integers + pairs + entry_words);
    keys->remaining_of[STORED_INTEGER] = integers;
    keys->remaining_of[STORED_PAIR] = pairs;
    keys->remaining_of[STORED_ENTRY] = keys->remaining - integers - pairs;

    int64_t *start = (int64_t *)keys->stored;
    int64_t *end = start + tables->integers.count;
    if (window_elements(&array->dense))
        end = store_window(end, &array->dense, 0);
    if (tables->integers.count)
        merge_hashed(start, end, &array->tables->integers);

    if (pairs)
        end = store_pairs(end, array->paths);
    if (entry_words)
        store_entries(heap, keys, (uint64_t *)end, &tables->texts, entry_words);
    return keys;
}

static Keys *keys_of_word(StoredKey kind, int64_t word) {
    Keys *keys = keys_allocate(1, 1);
    keys->remaining_of[kind] = 1;
    keys->stored[0] = (uint64_t)word;
    return keys;
}

Keys *keys_first(Heap *heap, Array *array) {
    const Tables *tables = array->tables;
    if (!array_length(array))
        return keys_allocate(0, 0);
    if (window_elements(&array->dense) || (tables && tables->integers.count))
        return keys_of_word(STORED_INTEGER, integers_least(heap, array));
    if (array_pair_count(array))
        return keys_of_word(STORED_PAIR, paths_least_pair(array));
    size_t words = text_entry_words(text_table_entry(&tables->texts, tables->texts.first)->length);
    Keys *keys = keys_allocate(1, words);
    keys->remaining_of[STORED_ENTRY] = 1;
    store_entries(heap, keys, keys->stored, &tables->texts, words);
    return keys;
}

static Order chosen_order(Context *cx) {
    Array *procinfo = special_array(cx, SPECIAL_PROCINFO);
    Text setting = TEXT_LITERAL("sorted_in");
    if (!element_text_exists(cx, procinfo, setting))
        return (Order){.kind = ORDER_UNSORTED};
    String *how = value_to_string(cx, element_text_get(cx, procinfo, setting));
    Order order = order_named(cx, string_text(how), ORDER_UNSORTED);
    string_release(&cx->heap, how);
    return order;
}

Keys *keys_in_chosen_order(Context *cx, Array *array, bool first_is_enough) {
    if (!array_length(array))
        return keys_allocate(0, 0);
    Order order = chosen_order(cx);
    if (order.kind == ORDER_UNSORTED)
        return first_is_enough ? keys_first(&cx->heap, array) : keys_of(&cx->heap, array);
    Listing listing = listing_sorted(cx, array, order);
    Keys *keys = keys_allocate(listing.count, listing.count);
    keys->remaining_of[STORED_STRING] = listing.count;
    for (size_t i = 0; i < listing.count; i++)
        keys->stored[i] = (uintptr_t)string_retain(item_key(cx, listing_item(&listing, i)));
    listing_free(cx, &listing);
    return keys;
}

void keys_free(Heap *heap, Keys *keys) {
    while (keys->remaining_of[STORED_STRING])
        keys_advance(heap, keys);
    uint64_t *at = keys->first_entry;
    for (const TextEntry *entry; (entry = next_shared_entry(keys, &at));)
        string_release(heap, text_entry_string(entry));
    if (keys->string)
        string_release(heap, keys->string);
    free(keys);
}

// Visiting the keys

// The snapshot's copy of a run becomes each of its tuples in turn.
static void step_along_run(Keys *keys, size_t count) {
    Text tuple = text_entry_key(keys_entry(keys));
    size_t last = tuple_last_integer(tuple);
    word_store((char *)tuple.bytes + tuple_length(last), tuple_word_plus(tuple_word(tuple, last), count));
    keys->left_in_run -= count;
}

static void advance_to_entry(Keys *keys) {
    keys->next = keys->current;
    do {
        keys->current = keys->next;
        keys->next += text_entry_words(keys_entry(keys)->length);
    } while (value_is_absent(keys_entry(keys)->value));
    if (text_entry_is_run(keys_entry(keys))) {
        keys->left_in_run = text_entry_run_length(keys_entry(keys)) - 1;
        ((TextEntry *)keys->current)->bytes[RUN_FLAG] = 0;
    }
}

bool keys_advance_slowly(Heap *heap, Keys *keys) {
    if (!keys->remaining)
        return false;
    keys->remaining--;
    while (UNLIKELY(!keys->remaining_of[keys->kind])) {
        keys->kind++;
        keys->integer = NOT_AN_INTEGER;
    }
    keys->remaining_of[keys->kind]--;
    String *previous = keys->string;
    keys->string = NULL;
    if (!keys->left_in_run)
        keys->current = keys->next++;
    switch (keys->kind) {
    case STORED_INTEGER: keys->integer = (int64_t)*keys->current; break;
    case STORED_PAIR: break;
    case STORED_ENTRY: keys->left_in_run ? step_along_run(keys, 1) : advance_to_entry(keys); break;
    case STORED_STRING: keys->string = (String *)(uintptr_t)*keys->current; break;
    }
    if (previous)
        string_release(heap, previous);
    return true;
}

Text keys_path(const Keys *keys, TupleSpace *space) {
    if (keys->kind == STORED_ENTRY)
        return text_entry_key(keys_entry(keys));
    TupleBuilder builder = tuple_builder_in(space);
    int64_t word = (int64_t)*keys->current;
    if (keys->kind == STORED_PAIR)
        tuple_add_integer(&builder, pair_row(word));
    tuple_add_integer(&builder, keys->kind == STORED_PAIR ? pair_column(word) : word);
    return tuple_take(&builder);
}

void keys_skip(Heap *heap, Keys *keys, size_t count) {
    if (!count)
        return;
    keys->remaining -= count - 1;
    keys->remaining_of[keys->kind] -= count - 1;
    if (keys->kind == STORED_ENTRY)
        step_along_run(keys, count - 1);
    else
        keys->next += count - 1;
    keys_advance(heap, keys);
}

static Text spell_pair(Buffer *buffer, int64_t pair) {
    integer_append(buffer_clear(buffer), pair_row(pair));
    buffer_append_byte(buffer, USUAL_SUBSEP);
    integer_append(buffer, pair_column(pair));
    return buffer_text(buffer);
}

static String *make_string(Context *cx, const Keys *keys) {
    if (keys->kind == STORED_INTEGER)
        return integer_to_string(cx, keys->integer);
    if (keys->kind == STORED_PAIR)
        return string_from_text(&cx->heap, spell_pair(&cx->digits, (int64_t)*keys->current));
    Text key = text_entry_key(keys_entry(keys));
    if (key_is_tuple(key))
        return string_from_text(&cx->heap, tuple_spell(&cx->digits, key, TEXT_LITERAL("\034")));
    return text_entry_is_shared(keys_entry(keys)) ? string_retain(text_entry_string(keys_entry(keys)))
                                                  : string_from_text(&cx->heap, key);
}

String *keys_string(Context *cx, Keys *keys) {
    if (!keys->string)
        keys->string = make_string(cx, keys);
    return keys->string;
}

double keys_number(Context *cx, Keys *keys) {
    return keys->kind == STORED_INTEGER ? (double)keys->integer : string_to_number(keys_string(cx, keys));
}

String *keys_next(Context *cx, Keys *keys) {
    keys_advance(&cx->heap, keys);
    return string_retain(keys_string(cx, keys));
}

// typeof() can tell a piece that split() made from the number that it spells.
bool keys_can_split(const Context *cx, const Keys *keys) {
    if (!cx->usual_subsep || (cx->usage & USES_TYPEOF))
        return false;
    return keys->kind == STORED_PAIR ||
           (keys->kind == STORED_ENTRY && key_is_tuple(text_entry_key(keys_entry(keys))));
}

int64_t keys_split(Context *cx, const Keys *keys, Array *array) {
    if (keys->kind == STORED_PAIR) {
        Value *cells = array_refill(&cx->heap, array, 2);
        cells[0] = value_of_number((double)pair_row((int64_t)*keys->current));
        cells[1] = value_of_number((double)pair_column((int64_t)*keys->current));
        return 2;
    }
    Text tuple = text_entry_key(keys_entry(keys));
    size_t count = 0;
    for (size_t i = 0; i < tuple_word_count(tuple); i++)
        count += (uint8_t)tuple_word(tuple, i) != TUPLE_CONTINUES;
    Value *cells = array_refill(&cx->heap, array, count);
    for (size_t part = 0, index = 0; part < count; part++) {
        if (tuple_word_is_integer(tuple_word(tuple, index))) {
            cells[part] = value_of_number((double)tuple_word_integer(tuple_word(tuple, index++)));
        } else {
            index = tuple_spell_part(buffer_clear(&cx->digits), tuple, index);
            cells[part] = value_from_input(cx, buffer_text(&cx->digits));
        }
    }
    return (int64_t)count;
}
