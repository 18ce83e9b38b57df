#include "runtime/array/prefetch.h"

// Below this many slots a table and its entries stay in a near enough cache.
enum { LEAST_SLOTS = 1 << 18 };

static KeyPlace place_of_integer(uint64_t heap_seed, int64_t key) {
    return (KeyPlace){(uint32_t)integer_hash(tables_seed(heap_seed), key), true};
}

KeyPlace place_of_text(uint64_t heap_seed, Text padded) {
    int64_t integer = 0;
    if (integer_recognize(padded, &integer))
        return place_of_integer(heap_seed, integer);
    uint64_t seed = tables_seed(heap_seed);
    return (KeyPlace){padded.length <= SHORT_KEY ? short_key_hash(seed, padded)
                                                 : long_key_hash(seed, padded)};
}

KeyPlace place_of_value(uint64_t heap_seed, Value key) {
    if (value_holds_string(key))
        return place_of_text(heap_seed, string_text(value_as_string(key)));
    int64_t integer = 0;
    number_to_integer(value_as_number(key), &integer);
    return place_of_integer(heap_seed, integer);
}

KeyPlace place_of_tuple(uint64_t heap_seed, Text tuple) {
    return (KeyPlace){tuple_hash_nearby(tables_seed(heap_seed), tuple, 0)};
}

bool prefetch_slot(const Array *array, KeyPlace place) {
    const Tables *tables = array->tables;
    size_t slots = !tables ? 0 : place.is_integer ? tables->integers.capacity : tables->texts.slot_count;
    if (slots < LEAST_SLOTS)
        return false;
    if (place.is_integer)
        __builtin_prefetch(&tables->integers.slots[place.hash & (slots - 1)]);
    else
        __builtin_prefetch(text_table_slot(&tables->texts, place.hash));
    return true;
}

void prefetch_entry(const Array *array, KeyPlace place) {
    const TextTable *table = array->tables ? &array->tables->texts : NULL;
    if (place.is_integer || !table || !table->slot_count)
        return;
    const TextSlot *slot = text_table_slot(table, place.hash);
    for (uint32_t position = place.hash; slot->place && slot->hash != place.hash;)
        slot = text_table_slot(table, ++position);
    __builtin_prefetch(text_table_entry(table, slot->place ? slot->place - 1 : 0));
}
