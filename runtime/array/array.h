// An awk array: how it is laid out, made and freed. element.h reaches the elements, and keys.h lists them.
//
// A subscript is a string in meaning only. What the string spells decides which part of the array holds the
// element, whatever form the subscript arrived in:
//
//     an integer, "42"            the dense window if that covers it, or else a hash table    (integers.h)
//     a path, "4" "\034" "w"      a grid if one covers it, or else a hash table               (paths.h)
//     anything else               a hash table of text, and of tuples            (text_table.h, tuple.h)
//
// Nothing that a window covers is ever hashed, so a hole proves that there is no such element.
// Arrays are reference counted, and own their elements. A small one that is freed keeps its storage and waits
// in the heap to be used again, so a new array may already have tables.
#pragma once

#include "runtime/array/grid.h"
#include "runtime/array/integer_table.h"
#include "runtime/array/text_table.h"
#include "runtime/array/window.h"

// The hashed parts of an array. A plain list needs none, so they are allocated on first use.
typedef struct Tables {
    TextTable texts;
    IntegerTable integers;
    size_t holes_passed;  // by searches for the first key
    uint32_t tuple_churn; // tuples hashed since their layout was last reviewed
} Tables;

enum { PATTERN_SLOT_BITS = 6, PATTERN_SLOTS = 1 << PATTERN_SLOT_BITS };

// What paths.h keeps. It too is allocated on first use.
typedef struct Paths {
    Grid pairs;
    IntegerTable hashed_pairs;
    size_t holes_passed; // by searches for the first pair
    uint32_t pair_churn; // pairs hashed or deleted since their layout was last reviewed

    bool has_deleted;             // a tuple from one of `grids`
    size_t tuple_count;           // of the elements in those
    VECTOR(Grid) grids;           // for tuples that are not pairs
    uint8_t slots[PATTERN_SLOTS]; // a hash table of them by pattern: one more than an index, or 0
} Paths;

struct Array {
    uint32_t references;
    uint32_t integer_churn; // integers hashed or deleted since their layout was last reviewed
    bool is_placeholder;    // see boxed.h
    Window dense;
    Tables *tables;    // or NULL
    Paths *paths;      // or NULL
    Array *next_spare; // once it is freed
};

// What arrays need of a Context, from after it starts until just before it is freed.
void arrays_start(Context *cx);
void arrays_finish(Context *cx);

Array *array_allocate(void);               // for array_new
void array_free(Heap *heap, Array *array); // when its last reference has gone
void array_clear(Heap *heap, Array *array);

// Clears the array and returns the cells of subscripts 1 to `count`.
// The caller stores an owned value in each, and calls window_recount if they may well all be numbers.
Value *array_refill(Heap *heap, Array *array, size_t count);

static inline size_t array_pair_count(const Array *array) {
    return array->paths ? array->paths->pairs.count + array->paths->hashed_pairs.count : 0;
}

// Like array_refill, but the cells hold values, which the caller replaces with value_store. An array that is
// filled again as it was before is not cleared first.
static inline Value *array_overwrite(Heap *heap, Array *array, size_t count) {
    Window *dense = &array->dense;
    if (LIKELY(dense->size == count && dense->base == 1 && !array->tables && !array_pair_count(array))) {
        dense->others = dense->size;
        dense->holes = dense->unset = 0;
        return dense->items;
    }
    Value *cells = array_refill(heap, array, count);
    for (size_t i = 0; i < count; i++)
        cells[i] = VALUE_UNSET;
    return cells;
}

void array_add_tables(Heap *heap, Array *array);

static inline Tables *array_tables(Heap *heap, Array *array) {
    if (UNLIKELY(!array->tables))
        array_add_tables(heap, array);
    return array->tables;
}

static inline Array *array_retain(Array *array) {
    array->references++;
    return array;
}

static inline Array *array_take_spare(Heap *heap) {
    Array *array = heap->spare_arrays;
    heap->spare_arrays = array->next_spare;
    heap->spare_count--;
    array->is_placeholder = false;
    return array;
}

static inline Array *array_new(Heap *heap) {
    heap->live_arrays++;
    return LIKELY(heap->spare_arrays) ? array_retain(array_take_spare(heap)) : array_allocate();
}

static inline void array_release(Heap *heap, Array *array) {
    if (--array->references == 0)
        array_free(heap, array);
}

// The array that the element holds, if it is in the dense window and holds one; otherwise NULL.
static inline Array *array_find_subarray(Array *array, int64_t key) {
    Cell cell;
    return LIKELY(window_find(&array->dense, key, &cell) && value_is_array(*cell.value))
               ? value_as_array(*cell.value)
               : NULL;
}

static inline size_t array_length(const Array *array) {
    size_t length = window_elements(&array->dense) + array_pair_count(array);
    if (array->tables)
        length += array->tables->texts.count + array->tables->integers.count +
                  (array->paths ? array->paths->tuple_count : 0);
    return length;
}
