// The general path to an element: work out what the subscript spells, then ask that part of the array.
#include "runtime/array/element.h"

#include "runtime/array/integers.h"
#include "runtime/array/pairs.h"
#include "runtime/value/number.h"

void cell_refuse_scalar(Runtime *rt) {
    runtime_fail(rt, "cannot assign a scalar to an element that is an array");
}

double cell_increase_slowly(Runtime *rt, Value *cell, double by) {
    double old = value_is_unset(*cell) ? 0 : value_to_number(rt, *cell);
    value_store(rt, cell, value_of_number(old + by));
    return old;
}

Array *cell_array_slowly(Runtime *rt, Value *cell) {
    if (!value_is_unset(*cell))
        runtime_fail(rt, "cannot use a scalar element as an array");
    *cell = value_of_array(array_new(rt));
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

static NOINLINE Text spell_one(Runtime *rt, Value key) {
    value_append(rt, buffer_clear(&rt->digits), key, SPECIAL_CONVFMT);
    return buffer_text(&rt->digits);
}

static NOINLINE Text spell_two(Runtime *rt, Value first, Value second) {
    Buffer *buffer = buffer_clear(&rt->digits);
    value_append(rt, buffer, first, SPECIAL_CONVFMT);
    buffer_append(buffer, special_text(rt, SPECIAL_SUBSEP));
    value_append(rt, buffer, second, SPECIAL_CONVFMT);
    return buffer_text(buffer);
}

// The three things that can be done with a subscript. Each is inlined where the part is known.

static ALWAYS_INLINE Value *find_in(Runtime *rt, Array *array, Subscript subscript) {
    (void)rt; // the three have one shape
    switch (subscript.part) {
    case PART_INTEGERS: return integers_find(array, subscript.word);
    case PART_PAIRS: return pairs_find(array, subscript.word);
    case PART_TEXTS: return array->tables ? text_table_find(&array->tables->texts, subscript.text) : NULL;
    }
    __builtin_unreachable();
}

static ALWAYS_INLINE Value *create_in(Runtime *rt, Array *array, Subscript subscript) {
    if (subscript.part == PART_TEXTS)
        return text_table_cell(rt, &array_tables(rt, array)->texts, subscript.text);
    Value *cell = find_in(rt, array, subscript);
    if (cell)
        return cell;
    return subscript.part == PART_PAIRS ? pairs_add(rt, array, subscript.word)
                                        : integers_add(rt, array, subscript.word);
}

static ALWAYS_INLINE Value take_in(Runtime *rt, Array *array, Subscript subscript) {
    switch (subscript.part) {
    case PART_INTEGERS: return integers_take(rt, array, subscript.word);
    case PART_PAIRS: return pairs_take(array, subscript.word);
    case PART_TEXTS:
        return array->tables ? text_table_take(&array->tables->texts, subscript.text) : VALUE_ABSENT;
    }
    __builtin_unreachable();
}

// For each of them, a function for each general form of key. Only the last step of any is a call, so that the
// common cases, a word or an integer, save no registers on their way.
#define DEFINE_ACTION(action, Result)                                                                        \
    static NOINLINE Result action##_numeric_text(Runtime *rt, Array *array, Text key) {                      \
        return action##_in(rt, array, classify(key));                                                        \
    }                                                                                                        \
    static ALWAYS_INLINE Result action##_text(Runtime *rt, Array *array, Text key) {                         \
        if (may_be_numeric(key))                                                                             \
            return action##_numeric_text(rt, array, key);                                                    \
        return action##_in(rt, array, (Subscript){PART_TEXTS, .text = key});                                 \
    }                                                                                                        \
    static ALWAYS_INLINE Result action##_any(Runtime *rt, Array *array, Value key) {                         \
        int64_t integer = 0;                                                                                 \
        if (is_whole_within(key, EXACT_INTEGER_LIMIT, &integer))                                             \
            return action##_in(rt, array, (Subscript){PART_INTEGERS, .word = integer});                      \
        bool is_string = value_holds_string(key);                                                            \
        return action##_text(rt, array, is_string ? string_text(value_as_string(key)) : spell_one(rt, key)); \
    }                                                                                                        \
    static ALWAYS_INLINE Result action##_any_two(Runtime *rt, Array *array, Value first, Value second) {     \
        int64_t row = 0;                                                                                     \
        int64_t column = 0;                                                                                  \
        if (rt->usual_subsep && is_whole_within(first, PAIR_LIMIT, &row) &&                                  \
            is_whole_within(second, PAIR_LIMIT, &column))                                                    \
            return action##_in(rt, array, (Subscript){PART_PAIRS, .word = pair_pack(row, column)});          \
        return action##_text(rt, array, spell_two(rt, first, second));                                       \
    }

DEFINE_ACTION(find, Value *)
DEFINE_ACTION(create, Value *)
DEFINE_ACTION(take, Value)

// NOLINTBEGIN(bugprone-macro-parentheses): it reads `Value *` as a product
#define DEFINE_GENERAL_FORM(form, parameters, ...)                                                    \
    Value *element_##form(Runtime *rt, Array *array, UNPARENTHESISED parameters) {                    \
        return create_##form(rt, array, __VA_ARGS__);                                                 \
    }                                                                                                 \
    double element_##form##_number(Runtime *rt, Array *array, UNPARENTHESISED parameters) {           \
        Value value = *create_##form(rt, array, __VA_ARGS__);                                         \
        return value_is_unset(value) ? 0 : value_to_number(rt, value);                                \
    }                                                                                                 \
    void element_##form##_set(Runtime *rt, Array *array, UNPARENTHESISED parameters, double number) { \
        cell_store(rt, create_##form(rt, array, __VA_ARGS__), value_of_number(number));               \
    }                                                                                                 \
    bool element_##form##_exists(Runtime *rt, Array *array, UNPARENTHESISED parameters) {             \
        return find_##form(rt, array, __VA_ARGS__) != NULL;                                           \
    }                                                                                                 \
    void element_##form##_delete(Runtime *rt, Array *array, UNPARENTHESISED parameters) {             \
        value_release(rt, take_##form(rt, array, __VA_ARGS__));                                       \
    }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_GENERAL_FORM(text, (Text key), key)
DEFINE_GENERAL_FORM(any, (Value key), key)
DEFINE_GENERAL_FORM(any_two, (Value first, Value second), first, second)
