// The general path to an element: work out what the subscript spells, then ask that part of the array.
#include "runtime/array/element.h"

#include "runtime/array/integers.h"
#include "runtime/array/pairs.h"
#include "runtime/value/number.h"

void cell_refuse_scalar(Context *cx) {
    report_fatal(&cx->reporter, "cannot assign a scalar to an element that is an array");
}

double cell_increase_slowly(Context *cx, Value *cell, double by) {
    double old = value_is_unset(*cell) ? 0 : value_to_number(cx, *cell);
    value_store(&cx->heap, cell, value_of_number(old + by));
    return old;
}

Array *cell_array_slowly(Context *cx, Value *cell) {
    if (!value_is_unset(*cell))
        report_fatal(&cx->reporter, "cannot use a scalar element as an array");
    *cell = value_of_array(array_new(&cx->heap));
    return value_as_array(*cell);
}

typedef enum Part { PART_INTEGERS, PART_PAIRS, PART_TEXTS } Part;

typedef struct Subscript {
    Part part;
    int64_t word; // the integer or the packed pair
    Text text;
} Subscript;

enum { LONGEST_NUMERIC = sizeof "-2147483646,-2147483646" - 1 }; // the longest integer is shorter

static bool is_within(int64_t integer, int64_t limit) {
    return -limit <= integer && integer <= limit;
}

static bool is_whole_within(Value value, int64_t limit, int64_t *integer) {
    return number_to_integer(value_as_number(value), integer) && is_within(*integer, limit);
}

// A quick test that most words, and most other text, fail.
static bool may_be_numeric(Text text) {
    return (unsigned char)(text.bytes[0] - '-') <= '9' - '-' && text.length - 1 < LONGEST_NUMERIC &&
           (unsigned char)(text.bytes[text.length - 1] - '0') <= 9;
}

static ALWAYS_INLINE Subscript classify(Text text) {
    int64_t first = 0;
    int64_t second = 0;
    if (integer_recognize(text, &first))
        return (Subscript){PART_INTEGERS, .word = first};
    const char *separator = memchr(text.bytes, PAIR_SEPARATOR, text.length);
    if (separator) {
        size_t split = (size_t)(separator - text.bytes);
        if (integer_recognize(text_slice(text, 0, split), &first) && is_within(first, PAIR_LIMIT) &&
            integer_recognize(text_slice(text, split + 1, text.length), &second) &&
            is_within(second, PAIR_LIMIT))
            return (Subscript){PART_PAIRS, .word = pair_pack(first, second)};
    }
    return (Subscript){PART_TEXTS, .text = text};
}

static NOINLINE Text spell_one(Context *cx, Value key) {
    value_append(cx, buffer_clear(&cx->digits), key, SPECIAL_CONVFMT);
    return buffer_text(&cx->digits);
}

static NOINLINE Text spell_two(Context *cx, Value first, Value second) {
    Buffer *buffer = buffer_clear(&cx->digits);
    value_append(cx, buffer, first, SPECIAL_CONVFMT);
    buffer_append(buffer, special_text(cx, SPECIAL_SUBSEP));
    value_append(cx, buffer, second, SPECIAL_CONVFMT);
    return buffer_text(buffer);
}

// The three things that can be done with a subscript. Each is inlined where the part is known.

static ALWAYS_INLINE Value *find_in(Context *cx, Array *array, Subscript subscript) {
    (void)cx; // the three have one shape
    switch (subscript.part) {
    case PART_INTEGERS: return integers_find(array, subscript.word);
    case PART_PAIRS: return pairs_find(array, subscript.word);
    case PART_TEXTS: return array->tables ? text_table_find(&array->tables->texts, subscript.text) : NULL;
    }
    __builtin_unreachable();
}

static ALWAYS_INLINE Value *create_in(Context *cx, Array *array, Subscript subscript) {
    if (subscript.part == PART_TEXTS)
        return text_table_cell(&cx->heap, &array_tables(&cx->heap, array)->texts, subscript.text);
    Value *cell = find_in(cx, array, subscript);
    if (cell)
        return cell;
    return subscript.part == PART_PAIRS ? pairs_add(&cx->heap, array, subscript.word)
                                        : integers_add(&cx->heap, array, subscript.word);
}

static ALWAYS_INLINE Value take_in(Context *cx, Array *array, Subscript subscript) {
    switch (subscript.part) {
    case PART_INTEGERS: return integers_take(&cx->heap, array, subscript.word);
    case PART_PAIRS: return pairs_take(array, subscript.word);
    case PART_TEXTS:
        return array->tables ? text_table_take(&array->tables->texts, subscript.text) : VALUE_ABSENT;
    }
    __builtin_unreachable();
}

// For each of them, a function for each general form of key. Only the last step of any is a call, so that the
// common cases, a word or an integer, save no registers on their way.
#define DEFINE_ACTION(action, Result)                                                                        \
    static NOINLINE Result action##_numeric_text(Context *cx, Array *array, Text key) {                      \
        return action##_in(cx, array, classify(key));                                                        \
    }                                                                                                        \
    static ALWAYS_INLINE Result action##_text(Context *cx, Array *array, Text key) {                         \
        if (may_be_numeric(key))                                                                             \
            return action##_numeric_text(cx, array, key);                                                    \
        return action##_in(cx, array, (Subscript){PART_TEXTS, .text = key});                                 \
    }                                                                                                        \
    static ALWAYS_INLINE Result action##_any(Context *cx, Array *array, Value key) {                         \
        int64_t integer = 0;                                                                                 \
        if (is_whole_within(key, EXACT_INTEGER_LIMIT, &integer))                                             \
            return action##_in(cx, array, (Subscript){PART_INTEGERS, .word = integer});                      \
        bool is_string = value_holds_string(key);                                                            \
        return action##_text(cx, array, is_string ? string_text(value_as_string(key)) : spell_one(cx, key)); \
    }                                                                                                        \
    static ALWAYS_INLINE Result action##_any_two(Context *cx, Array *array, Value first, Value second) {     \
        int64_t row = 0;                                                                                     \
        int64_t column = 0;                                                                                  \
        if (cx->usual_subsep && is_whole_within(first, PAIR_LIMIT, &row) &&                                  \
            is_whole_within(second, PAIR_LIMIT, &column))                                                    \
            return action##_in(cx, array, (Subscript){PART_PAIRS, .word = pair_pack(row, column)});          \
        return action##_text(cx, array, spell_two(cx, first, second));                                       \
    }

DEFINE_ACTION(find, Value *)
DEFINE_ACTION(create, Value *)
DEFINE_ACTION(take, Value)

// NOLINTBEGIN(bugprone-macro-parentheses): it reads `Value *` as a product
#define DEFINE_GENERAL_FORM(form, parameters, ...)                                                    \
    Value *element_##form(Context *cx, Array *array, UNPARENTHESISED parameters) {                    \
        return create_##form(cx, array, __VA_ARGS__);                                                 \
    }                                                                                                 \
    double element_##form##_number(Context *cx, Array *array, UNPARENTHESISED parameters) {           \
        Value value = *create_##form(cx, array, __VA_ARGS__);                                         \
        return value_is_unset(value) ? 0 : value_to_number(cx, value);                                \
    }                                                                                                 \
    void element_##form##_set(Context *cx, Array *array, UNPARENTHESISED parameters, double number) { \
        cell_store(cx, create_##form(cx, array, __VA_ARGS__), value_of_number(number));               \
    }                                                                                                 \
    bool element_##form##_exists(Context *cx, Array *array, UNPARENTHESISED parameters) {             \
        return find_##form(cx, array, __VA_ARGS__) != NULL;                                           \
    }                                                                                                 \
    void element_##form##_delete(Context *cx, Array *array, UNPARENTHESISED parameters) {             \
        value_release(&cx->heap, take_##form(cx, array, __VA_ARGS__));                                \
    }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_GENERAL_FORM(text, (Text key), key)
DEFINE_GENERAL_FORM(any, (Value key), key)
DEFINE_GENERAL_FORM(any_two, (Value first, Value second), first, second)
