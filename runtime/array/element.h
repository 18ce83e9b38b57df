// Reaching an array's elements. There are eight operations for each form F of subscript:
//
//     Value *element_F(cx, array, key...)              the cell, valid until the array next changes
//     Value element_F_get(cx, array, key...)           the value, borrowed
//     double element_F_number(cx, array, key...)       the value as a number
//     double element_F_optional(cx, array, key...)     its bits, if it can only be a number or unset
//     void element_F_set(cx, array, key..., double)    assigns a number
//     bool element_F_exists(cx, array, key...)
//     void element_F_delete(cx, array, key...)
//     Value element_F_peek(cx, array, key...)          the value, borrowed, or absent
//
// The first five create the element, unset, if it is missing. The forms, and their keys, are:
//
//     integer    an int64_t that is exactly a double's value
//     number     a double
//     value      a Value
//     integers   two such int64_t, as in a[i, j]
//     values     two Values
//     text       padded Text
//     byte       the same, but expected to be of one byte
//     constant   Text of up to SHORT_KEY bytes that is no integer or tuple, and the number of the site
//     tuple      nothing: it takes the parts in cx->tuple, of which there are two or more
//     key        Keys, whose current key is the subscript
//
// None of them touches cx->scratch.
#pragma once

#include "runtime/array/keys.h"
#include "runtime/array/pairs.h"
#include "runtime/base/ascii.h"
#include "runtime/value/dynamic.h"

COLD _Noreturn void cell_refuse_scalar(Context *cx);
double cell_increase_slowly(Context *cx, Value *cell, double by);
Array *cell_array_slowly(Context *cx, Value *cell);

// Whatever puts a value in a cell must say so, unless it is a number or the array has just been cleared.
static inline void cell_note_store(Context *cx, Value value) {
    cx->heap.spoilings += !value_is_number(value);
}

// Takes `value` and assigns it. A subarray cannot be overwritten.
static inline void cell_store(Context *cx, Value *cell, Value value) {
    if (UNLIKELY(value_is_array(*cell)))
        cell_refuse_scalar(cx);
    cell_note_store(cx, value);
    value_store(&cx->heap, cell, value);
}

// The same, for a cell that holds no reference.
static inline void cell_overwrite(Context *cx, Value *cell, Value value) {
    cell_note_store(cx, value);
    *cell = value;
}

static inline void cell_append(Context *cx, Value *cell, Text tail) {
    cell_overwrite(cx, cell, value_extend(cx, *cell, tail));
}

// Adds to the cell, and returns the number it held before.
static inline double cell_increase(Context *cx, Value *cell, double by) {
    if (UNLIKELY(!value_is_ordinary_number(*cell)))
        return cell_increase_slowly(cx, cell, by);
    double old = value_as_number(*cell);
    *cell = value_of_number(old + by);
    return old;
}

// The subarray in the cell, borrowed. An unset cell gets a new one; a scalar is fatal.
static inline Array *cell_array(Context *cx, Value *cell) {
    return LIKELY(value_is_array(*cell)) ? value_as_array(*cell) : cell_array_slowly(cx, cell);
}

// The general operations, which are out of line. Text and tuples have no others.

#define DECLARE_GENERAL_FORM(form, ...)                                 \
    Value *element_##form(Context *cx, __VA_ARGS__);                    \
    double element_##form##_number(Context *cx, __VA_ARGS__);           \
    void element_##form##_set(Context *cx, __VA_ARGS__, double number); \
    Value element_##form##_peek(Context *cx, __VA_ARGS__);              \
    void element_##form##_delete(Context *cx, __VA_ARGS__);

DECLARE_GENERAL_FORM(text, Array *array, Text key)
DECLARE_GENERAL_FORM(tuple, Array *array)
DECLARE_GENERAL_FORM(any, Array *array, Value key)
DECLARE_GENERAL_FORM(any_two, Array *array, Value first, Value second)
DECLARE_GENERAL_FORM(hinted, Array *array, Text key, int64_t site)
DECLARE_GENERAL_FORM(any_key, Array *array, const Keys *keys)
#undef DECLARE_GENERAL_FORM

static inline Value element_text_get(Context *cx, Array *array, Text key) {
    return *element_text(cx, array, key);
}

static inline double element_text_optional(Context *cx, Array *array, Text key) {
    return value_as_number(*element_text(cx, array, key));
}

static inline bool element_text_exists(Context *cx, Array *array, Text key) {
    return !value_is_absent(element_text_peek(cx, array, key));
}

static inline bool element_tuple_exists(Context *cx, Array *array) {
    return !value_is_absent(element_tuple_peek(cx, array));
}

static inline Value element_tuple_get(Context *cx, Array *array) {
    return *element_tuple(cx, array);
}

static inline double element_tuple_optional(Context *cx, Array *array) {
    return value_as_number(*element_tuple(cx, array));
}

// The test for a number comes first so that the optimiser can merge it with the caller's.
static inline bool cell_is_present(const Value *cell) {
    return LIKELY(value_is_ordinary_number(*cell)) || !value_is_absent(*cell);
}

// Each other form has a quick test for whether it knows the key's cell, which is then stored. Most ask
// whether a window covers the key.

static inline bool dense_covers(const Array *array, double key, Value **cell) {
    int64_t integer = 0;
    return LIKELY(number_to_integer(key, &integer)) && window_find(&array->dense, integer, cell);
}

// A Value that is no number reads as NaN, which is no integer.
static inline bool grid_covers(const Array *array, Value first, Value second, Value **cell) {
    int64_t row = 0;
    int64_t column = 0;
    return LIKELY(number_to_integer(value_as_number(first), &row)) &&
           LIKELY(number_to_integer(value_as_number(second), &column)) &&
           grid_find(&array->grid, row, column, cell);
}

// A hole is left to the general form, which knows the part of the array that counts it.
static inline bool byte_is_present(const Array *array, Text key, Value **cell) {
    if (UNLIKELY(key.length != 1))
        return false;
    uint8_t byte = (uint8_t)key.bytes[0];
    bool is_covered = ascii_is_digit(key.bytes[0])
                          ? window_find(&array->dense, byte - '0', cell)
                          : LIKELY(array->tables) && text_table_has_byte(&array->tables->texts, byte, cell);
    return LIKELY(is_covered) && cell_is_present(*cell);
}

static inline bool key_is_covered(const Array *array, const Keys *keys, Value **cell) {
    if (keys->kind != STORED_PAIR)
        return window_find(&array->dense, keys->integer, cell);
    return grid_find(&array->grid, pair_row((int64_t)*keys->current), pair_column((int64_t)*keys->current),
                     cell);
}

static inline uint32_t *site_hint(Context *cx, int64_t site) {
    return &cx->site_hints[(uint64_t)site % SUBSCRIPT_SITES];
}

// A site looks where it last found its key, in whatever array that was. Arrays that serve as structs of one
// kind are given their keys in one order, and so have each at the same offset.
static inline bool hint_holds(Context *cx, const Array *array, Text key, int64_t site, Value **cell) {
    return LIKELY(array->tables) && text_table_has_at(&array->tables->texts, key, *site_hint(cx, site), cell);
}

// `covered` is the test, over `parameters`, and `count` the field that counts the window's elements. All
// else goes to the `general` form, with `arguments`. Assignment fills a hole without a branch, since holes
// and numbers alternate unpredictably in programs like a sieve.
#define DEFINE_FAST_FORM(form, parameters, covered, count, general, arguments)                              \
    static inline Value *element_##form(Context *cx, Array *array, UNPARENTHESISED parameters) {            \
        Value *cell;                                                                                        \
        if (LIKELY((covered) && cell_is_present(cell)))                                                     \
            return cell;                                                                                    \
        return element_##general(cx, array, UNPARENTHESISED arguments);                                     \
    }                                                                                                       \
    static inline Value element_##form##_get(Context *cx, Array *array, UNPARENTHESISED parameters) {       \
        Value *cell;                                                                                        \
        if (LIKELY((covered) && !value_is_absent(*cell)))                                                   \
            return *cell;                                                                                   \
        return *element_##general(cx, array, UNPARENTHESISED arguments);                                    \
    }                                                                                                       \
    static inline double element_##form##_number(Context *cx, Array *array, UNPARENTHESISED parameters) {   \
        Value *cell;                                                                                        \
        if (LIKELY((covered) && value_is_ordinary_number(*cell)))                                           \
            return value_as_number(*cell);                                                                  \
        return element_##general##_number(cx, array, UNPARENTHESISED arguments);                            \
    }                                                                                                       \
    static inline double element_##form##_optional(Context *cx, Array *array, UNPARENTHESISED parameters) { \
        Value *cell;                                                                                        \
        if (LIKELY((covered) && value_is_ordinary_number(*cell)))                                           \
            return value_as_number(*cell);                                                                  \
        return value_as_number(*element_##general(cx, array, UNPARENTHESISED arguments));                   \
    }                                                                                                       \
    static inline void element_##form##_set(Context *cx, Array *array, UNPARENTHESISED parameters,          \
                                            double number) {                                                \
        Value *cell;                                                                                        \
        if (LIKELY((covered) && !value_is_counted(*cell))) {                                                \
            (count) += value_is_absent(*cell);                                                              \
            *cell = value_of_number(number);                                                                \
        } else {                                                                                            \
            element_##general##_set(cx, array, UNPARENTHESISED arguments, number);                          \
        }                                                                                                   \
    }                                                                                                       \
    static inline Value element_##form##_peek(Context *cx, Array *array, UNPARENTHESISED parameters) {      \
        Value *cell;                                                                                        \
        return LIKELY(covered) ? *cell : element_##general##_peek(cx, array, UNPARENTHESISED arguments);    \
    }                                                                                                       \
    static inline bool element_##form##_exists(Context *cx, Array *array, UNPARENTHESISED parameters) {     \
        Value *cell;                                                                                        \
        return !value_is_absent(                                                                            \
            LIKELY(covered) ? *cell : element_##general##_peek(cx, array, UNPARENTHESISED arguments));      \
    }                                                                                                       \
    static inline void element_##form##_delete(Context *cx, Array *array, UNPARENTHESISED parameters) {     \
        element_##general##_delete(cx, array, UNPARENTHESISED arguments);                                   \
    }

// clang-format off
DEFINE_FAST_FORM(integer, (int64_t key),
                 window_find(&array->dense, key, &cell), array->dense_count,
                 any, (value_of_number((double)key)))
DEFINE_FAST_FORM(number, (double key),
                 dense_covers(array, key, &cell), array->dense_count,
                 any, (value_of_number(key)))
DEFINE_FAST_FORM(value, (Value key),
                 dense_covers(array, value_as_number(key), &cell), array->dense_count,
                 any, (key))
DEFINE_FAST_FORM(integers, (int64_t row, int64_t column),
                 cx->usual_subsep && grid_find(&array->grid, row, column, &cell), array->grid_count,
                 any_two, (value_of_number((double)row), value_of_number((double)column)))
DEFINE_FAST_FORM(values, (Value first, Value second),
                 cx->usual_subsep && grid_covers(array, first, second, &cell), array->grid_count,
                 any_two, (first, second))
DEFINE_FAST_FORM(byte, (Text key),
                 byte_is_present(array, key, &cell), array->dense_count,
                 text, (key))
DEFINE_FAST_FORM(constant, (Text key, int64_t site),
                 hint_holds(cx, array, key, site, &cell), array->tables->texts.count,
                 hinted, (key, site))
DEFINE_FAST_FORM(key, (const Keys *keys),
                 key_is_covered(array, keys, &cell), *(keys->kind == STORED_PAIR ? &array->grid_count : &array->dense_count),
                 any_key, (keys))
// clang-format on
#undef DEFINE_FAST_FORM
