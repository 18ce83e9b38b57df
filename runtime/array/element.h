// Reaching an array's elements. There are five operations for each form F of subscript:
//
//     Cell element_F(cx, array, key...)                its cell
//     Value element_F_get(cx, array, key...)           the value, borrowed
//     double element_F_number(cx, array, key...)       the value as a number
//     void element_F_set(cx, array, key..., double)    assigns a number
//     Value element_F_peek(cx, array, key...)          the value, borrowed, or absent
//
// The first four create the element, unset, if it is missing. The forms, and their keys, are:
//
//     integer    an int64_t that is exactly a double's value
//     value      a Value
//     integers   two such int64_t, as in a[i, j]
//     values     two Values
//     text       padded Text
//     constant   Text of up to SHORT_KEY bytes that is no integer or tuple, and the number of the site
//     tuple      nothing: it takes the parts in cx->tuple, of which there are two or more
//     key        Keys, whose current key is the subscript
//
// None of them touches cx->scratch.
#pragma once

#include "runtime/array/integers.h"
#include "runtime/array/keys.h"
#include "runtime/array/paths.h"
#include "runtime/base/ascii.h"
#include "runtime/value/dynamic.h"

COLD _Noreturn void cell_refuse_scalar(Context *cx);
double cell_increase_slowly(Context *cx, Cell cell, double by);
Array *cell_array_slowly(Context *cx, Cell cell);

// Takes `value` and assigns it. A subarray cannot be overwritten.
static inline void cell_store(Context *cx, Cell cell, Value value) {
    if (UNLIKELY(value_is_array(*cell.value)))
        cell_refuse_scalar(cx);
    cell_assign(&cx->heap, cell, value);
}

static inline void cell_append(Context *cx, Cell cell, Text tail) {
    cell_exchange(cell, value_extend(cx, *cell.value, tail));
}

static inline double cell_number(Context *cx, Cell cell) {
    Value value = *cell.value;
    return value_is_ordinary_number(value) ? value_as_number(value) : value_to_number_slowly(cx, value);
}

// Adds to the cell, and returns the number it held before.
static inline double cell_increase(Context *cx, Cell cell, double by) {
    if (UNLIKELY(!value_is_ordinary_number(*cell.value)))
        return cell_increase_slowly(cx, cell, by);
    double old = value_as_number(*cell.value);
    *cell.value = value_of_number(old + by);
    return old;
}

// The subarray in the cell, borrowed. An unset cell gets a new one; a scalar is fatal.
static inline Array *cell_array(Context *cx, Cell cell) {
    return LIKELY(value_is_array(*cell.value)) ? value_as_array(*cell.value) : cell_array_slowly(cx, cell);
}

// The general operations, which are out of line. Tuples have no others.

#define DECLARE_GENERAL_FORM(form, ...)                                 \
    Cell element_##form(Context *cx, __VA_ARGS__);                      \
    double element_##form##_number(Context *cx, __VA_ARGS__);           \
    void element_##form##_set(Context *cx, __VA_ARGS__, double number); \
    Value element_##form##_peek(Context *cx, __VA_ARGS__);

DECLARE_GENERAL_FORM(any_text, Array *array, Text key)
DECLARE_GENERAL_FORM(tuple, Array *array)
DECLARE_GENERAL_FORM(any, Array *array, Value key)
DECLARE_GENERAL_FORM(any_two, Array *array, Value first, Value second)
DECLARE_GENERAL_FORM(hinted, Array *array, Text key, int64_t site)
DECLARE_GENERAL_FORM(any_key, Array *array, const Keys *keys)
#undef DECLARE_GENERAL_FORM

// element_tuple, for parts that have been taken already, under the usual SUBSEP.
Cell element_of_tuple(Context *cx, Array *array, Text tuple);

void element_value_delete(Context *cx, Array *array, Value key);
void element_text_delete(Context *cx, Array *array, Text key);
void element_tuple_delete(Context *cx, Array *array);
void element_key_delete(Context *cx, Array *array, const Keys *keys);

static inline Value element_tuple_get(Context *cx, Array *array) {
    return *element_tuple(cx, array).value;
}

// The test for a number comes first so that the optimiser can merge it with the caller's.
static inline bool cell_is_present(Cell cell) {
    return LIKELY(value_is_ordinary_number(*cell.value)) || !value_is_absent(*cell.value);
}

// Each other form has a quick test for whether it knows the key's cell, which is then stored. Most ask
// whether a window covers the key.

static inline bool dense_covers(Array *array, double key, Cell *cell) {
    int64_t integer = 0;
    return LIKELY(number_to_integer(key, &integer)) && window_find(&array->dense, integer, cell);
}

// A Value that is no number reads as NaN, which is no integer.
static inline bool grid_covers(Array *array, Value first, Value second, Cell *cell) {
    int64_t row = 0;
    int64_t column = 0;
    return LIKELY(number_to_integer(value_as_number(first), &row)) &&
           LIKELY(number_to_integer(value_as_number(second), &column)) &&
           paths_find_pair(array, row, column, cell);
}

// A hole is left to the general form, which knows the part of the array that counts it.
static inline bool byte_is_present(Array *array, Text key, Cell *cell) {
    if (key.length != 1)
        return false;
    uint8_t byte = (uint8_t)key.bytes[0];
    bool is_covered =
        ascii_is_digit(key.bytes[0])
            ? window_find(&array->dense, byte - '0', cell)
            : LIKELY(array->tables) && text_table_has_byte(&array->tables->texts, byte, &cell->value);
    return LIKELY(is_covered) && cell_is_present(*cell);
}

static inline bool key_is_covered(Array *array, const Keys *keys, Cell *cell) {
    if (keys->kind != STORED_PAIR)
        return window_find(&array->dense, keys->integer, cell);
    return paths_find_pair(array, pair_row((int64_t)*keys->current), pair_column((int64_t)*keys->current),
                           cell);
}

static inline uint32_t *site_hint(Context *cx, int64_t site) {
    return &cx->site_hints[(uint64_t)site % SUBSCRIPT_SITES];
}

// A site looks where it last found its key, in whatever array that was. Arrays that serve as structs of one
// kind are given their keys in one order, and so have each at the same offset.
static inline bool hint_holds(Context *cx, const Array *array, Text key, int64_t site, Cell *cell) {
    return LIKELY(array->tables) &&
           text_table_has_at(&array->tables->texts, key, *site_hint(cx, site), &cell->value);
}

// Assigns a number to a cell that holds no reference, and returns whether that was a hole. It does not
// branch, since holes and numbers alternate unpredictably in programs like a sieve.
static inline bool cell_set_number(Cell cell, double number) {
    Value old = *cell.value;
    *cell.value = value_of_number(number);
    if (cell.window && UNLIKELY(!value_is_number((Value){old.bits + 1}))) // a hole wraps round to +0
        window_count_out(cell.window, old);
    else if (cell.window)
        cell.window->holes -= value_is_absent(old);
    return value_is_absent(old);
}

static inline bool dense_append(Array *array, int64_t key, double number) {
    if (!integers_can_append(array, key))
        return false;
    *window_cell(&array->dense, array->dense.size++).value = value_of_number(number);
    return true;
}

// `covered` is the test, over `parameters`. To assign a number, `appended` tries to add the element at the
// end of a window, and `count` counts one that `filled` a hole. All else goes to the `general` form, with
// `arguments`.
#define DEFINE_FAST_FORM(form, parameters, covered, appended, count, general, arguments)                  \
    static inline Cell element_##form(Context *cx, Array *array, UNPARENTHESISED parameters) {            \
        Cell cell = {0};                                                                                  \
        if (LIKELY((covered) && cell_is_present(cell)))                                                   \
            return cell;                                                                                  \
        return element_##general(cx, array, UNPARENTHESISED arguments);                                   \
    }                                                                                                     \
    static inline Value element_##form##_get(Context *cx, Array *array, UNPARENTHESISED parameters) {     \
        Cell cell = {0};                                                                                  \
        if (LIKELY((covered) && !value_is_absent(*cell.value)))                                           \
            return *cell.value;                                                                           \
        return *element_##general(cx, array, UNPARENTHESISED arguments).value;                            \
    }                                                                                                     \
    static inline double element_##form##_number(Context *cx, Array *array, UNPARENTHESISED parameters) { \
        Cell cell = {0};                                                                                  \
        if (LIKELY((covered) && value_is_ordinary_number(*cell.value)))                                   \
            return value_as_number(*cell.value);                                                          \
        return element_##general##_number(cx, array, UNPARENTHESISED arguments);                          \
    }                                                                                                     \
    static inline void element_##form##_set(Context *cx, Array *array, UNPARENTHESISED parameters,        \
                                            double number) {                                              \
        Cell cell = {0};                                                                                  \
        if (LIKELY((covered) && !value_is_counted(*cell.value))) {                                        \
            __attribute__((unused)) bool filled = cell_set_number(cell, number);                          \
            count;                                                                                        \
        } else if (!(appended)) {                                                                         \
            element_##general##_set(cx, array, UNPARENTHESISED arguments, number);                        \
        }                                                                                                 \
    }                                                                                                     \
    static inline Value element_##form##_peek(Context *cx, Array *array, UNPARENTHESISED parameters) {    \
        Cell cell = {0};                                                                                  \
        return LIKELY(covered) ? *cell.value                                                              \
                               : element_##general##_peek(cx, array, UNPARENTHESISED arguments);          \
    }

// clang-format off
DEFINE_FAST_FORM(integer, (int64_t key),
                 window_find(&array->dense, key, &cell), dense_append(array, key, number), ,
                 any, (value_of_number((double)key)))
DEFINE_FAST_FORM(value, (Value key),
                 dense_covers(array, value_as_number(key), &cell), false, ,
                 any, (key))
DEFINE_FAST_FORM(integers, (int64_t row, int64_t column),
                 cx->usual_subsep && paths_find_pair(array, row, column, &cell), false, array->paths->pairs.count += filled,
                 any_two, (value_of_number((double)row), value_of_number((double)column)))
DEFINE_FAST_FORM(values, (Value first, Value second),
                 cx->usual_subsep && grid_covers(array, first, second, &cell), false, array->paths->pairs.count += filled,
                 any_two, (first, second))
DEFINE_FAST_FORM(text, (Text key),
                 byte_is_present(array, key, &cell), false, ,
                 any_text, (key))
DEFINE_FAST_FORM(constant, (Text key, int64_t site),
                 hint_holds(cx, array, key, site, &cell), false, array->tables->texts.count += filled,
                 hinted, (key, site))
DEFINE_FAST_FORM(key, (const Keys *keys),
                 key_is_covered(array, keys, &cell), false, keys->kind == STORED_PAIR ? array->paths->pairs.count += filled : 0,
                 any_key, (keys))
// clang-format on
#undef DEFINE_FAST_FORM

static inline bool element_integer_exists(Context *cx, Array *array, int64_t key) {
    return !value_is_absent(element_integer_peek(cx, array, key));
}

static inline bool element_text_exists(Context *cx, Array *array, Text key) {
    return !value_is_absent(element_text_peek(cx, array, key));
}
