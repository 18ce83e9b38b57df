#include "runtime/array/array.h"

#include "runtime/array/paths.h"

#include <stdlib.h>

enum {
    SMALL_WINDOW = 64, // cells; an array is kept for reuse only if its window has room for no more
    SMALL_TABLE = 64,  // words; an array is kept for reuse only if no block of its tables is larger
    MOST_SPARES = 4096,
};

static NOINLINE void free_storage(Array *array) {
    Tables *tables = array->tables;
    if (tables) {
        text_table_free(&tables->texts);
        integer_table_free(&tables->integers);
        free(tables);
    }
    if (array->paths)
        paths_free(array->paths);
    window_free_cells(&array->dense);
    free(array);
}

void arrays_start(Context *cx) {
    cx->heap.free_array = array_free;
    tuple_builder_start(&cx->tuple);
}

void arrays_finish(Context *cx) {
    while (cx->heap.spare_arrays)
        free_storage(array_take_spare(&cx->heap));
    free(cx->tuple.items);
    free(cx->parsed_tuple.builder.items);
    buffer_free(&cx->parsed_tuple.text);
}

Array *array_allocate(void) {
    Array *array = memory_allocate(sizeof(Array));
    *array = (Array){.references = 1};
    return array;
}

void array_add_tables(Heap *heap, Array *array) {
    array->tables = memory_allocate(sizeof(Tables));
    *array->tables = (Tables){.texts = text_table_empty(heap), .integers.seed = tables_seed(heap->hash_seed)};
}

static ALWAYS_INLINE void clear_every_part(Heap *heap, Array *array) {
    window_release_cells(heap, &array->dense);
    array->integer_churn = 0;
    if (array->paths)
        paths_clear(heap, array->paths);
    Tables *tables = array->tables;
    if (!tables)
        return;
    if (tables->texts.words_used)
        text_table_clear(heap, &tables->texts);
    if (tables->integers.count)
        integer_table_clear(heap, &tables->integers);
    tables->tuple_churn = 0;
}

// Most calls of a function use few of its local arrays, and split() mostly fills a new one.
static ALWAYS_INLINE bool is_clear(const Array *array) {
    const Tables *tables = array->tables;
    return !array->dense.size && !array_pair_count(array) &&
           (!tables || !(tables->texts.words_used | tables->integers.count));
}

static NOINLINE void clear_used(Heap *heap, Array *array) {
    clear_every_part(heap, array);
}

void array_clear(Heap *heap, Array *array) {
    if (!is_clear(array))
        clear_used(heap, array);
}

static ALWAYS_INLINE bool is_small(const Array *array) {
    const Tables *tables = array->tables;
    if (array->dense.headroom + array->dense.capacity > SMALL_WINDOW ||
        (array->paths && 2 * array->paths->hashed_pairs.capacity > SMALL_TABLE))
        return false;
    return !tables ||
           (tables->texts.word_capacity <= SMALL_TABLE && tables->texts.slot_count <= SMALL_TABLE &&
            2 * tables->integers.capacity <= SMALL_TABLE);
}

static ALWAYS_INLINE void free_clear(Heap *heap, Array *array) {
    heap->live_arrays--;
    if (heap->spare_count == MOST_SPARES || !is_small(array)) {
        free_storage(array);
        return;
    }
#ifdef JITAWK_SANITIZE // its storage is reused as ever, but a use of the freed Array is noticed
    Array *moved = memcpy(memory_allocate(sizeof *array), array, sizeof *array);
    free(array);
    array = moved;
#endif
    array->next_spare = heap->spare_arrays;
    heap->spare_arrays = array;
    heap->spare_count++;
}

static NOINLINE void free_used(Heap *heap, Array *array) {
    clear_every_part(heap, array);
    free_clear(heap, array);
}

void array_free(Heap *heap, Array *array) {
    if (is_clear(array))
        free_clear(heap, array);
    else
        free_used(heap, array);
}

Value *array_refill(Heap *heap, Array *array, size_t count) {
    if (!is_clear(array))
        clear_used(heap, array);
    Window *dense = &array->dense;
    if (UNLIKELY(count > dense->capacity)) {
        if (count > LARGEST_WINDOW)
            report_fatal(heap->reporter, "a list cannot have more than %d elements", LARGEST_WINDOW);
        window_reserve_cells(dense, count);
    }
    dense->base = 1;
    dense->size = dense->others = (uint32_t)count;
    return dense->items;
}
