#include "runtime/array/array.h"

#include "runtime/array/block.h"
#include "runtime/array/pairs.h"
#include "runtime/value/heap.h"

#include <stdlib.h>

Array *array_new(Heap *heap) {
    Array *array = memory_allocate(sizeof(Array));
    *array = (Array){.references = 1};
    heap->live_arrays++;
    return array;
}

void array_add_tables(Heap *heap, Array *array) {
    array->tables = memory_allocate(sizeof(Tables));
    uint64_t seed = heap->hash_seed;
    *array->tables = (Tables){.texts.seed = seed, .integers.seed = seed, .pairs.seed = seed};
}

void array_clear(Heap *heap, Array *array) {
    window_release_cells(heap, &array->dense);
    array->dense_count = array->integer_churn = 0;
    if (array->tables) {
        text_table_clear(heap, &array->tables->texts);
        integer_table_clear(heap, &array->tables->integers);
        pairs_clear(heap, array);
    }
}

void array_free(Heap *heap, Array *array) {
    array_clear(heap, array);
    Tables *tables = array->tables;
    if (tables) {
        text_table_free(heap, &tables->texts);
        free(tables->integers.slots);
        free(tables->pairs.slots);
        free(tables);
    }
    free(array->dense.items);
    free(array);
    heap->live_arrays--;
}

Value *array_refill(Heap *heap, Array *array, size_t count) {
    array_clear(heap, array);
    Window *dense = &array->dense;
    if (count > dense->capacity) {
        dense->items = block_resize(dense->items, count, sizeof(Value));
        dense->capacity = count;
    }
    dense->base = 1;
    dense->size = array->dense_count = count;
    return dense->items;
}
