#include "runtime/array/array.h"

#include "runtime/array/block.h"
#include "runtime/array/pairs.h"
#include "runtime/runtime.h"

#include <stdlib.h>

Array *array_new(Runtime *rt) {
    Array *array = memory_allocate(sizeof(Array));
    *array = (Array){.references = 1};
    rt->live_arrays++;
    return array;
}

void array_add_tables(Runtime *rt, Array *array) {
    array->tables = memory_allocate(sizeof(Tables));
    uint64_t seed = rt->hash_seed;
    *array->tables = (Tables){.texts.seed = seed, .integers.seed = seed, .pairs.seed = seed};
}

void array_clear(Runtime *rt, Array *array) {
    window_release_cells(rt, &array->dense);
    array->dense_count = array->integer_churn = 0;
    if (array->tables) {
        text_table_clear(rt, &array->tables->texts);
        integer_table_clear(rt, &array->tables->integers);
        pairs_clear(rt, array);
    }
}

void array_free(Runtime *rt, Array *array) {
    array_clear(rt, array);
    Tables *tables = array->tables;
    if (tables) {
        text_table_free(rt, &tables->texts);
        free(tables->integers.slots);
        free(tables->pairs.slots);
        free(tables);
    }
    free(array->dense.items);
    free(array);
    rt->live_arrays--;
}

Value *array_refill(Runtime *rt, Array *array, size_t count) {
    array_clear(rt, array);
    Window *dense = &array->dense;
    if (count > dense->capacity) {
        dense->items = block_resize(dense->items, count, sizeof(Value));
        dense->capacity = count;
    }
    dense->base = 1;
    dense->size = array->dense_count = count;
    return dense->items;
}
