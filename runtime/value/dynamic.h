// Operations on values whose type is known only at run time, each with a fast path for numbers.
#pragma once

#include "runtime/value/convert.h"

COLD _Noreturn void value_fail_as_scalar(Context *cx);

static inline void value_require_scalar(Context *cx, Value value) {
    if (UNLIKELY(value_is_array(value)))
        value_fail_as_scalar(cx);
}

// These take the value and return what replaces it.

String *value_into_string(Context *cx, Value value);

// `value tail`, in place if it can be.
static inline Value value_extend(Context *cx, Value value, Text tail) {
    String *string = value_holds_string(value) ? value_as_string(value) : value_into_string(cx, value);
    return value_of_string(string_append(&cx->heap, string, tail));
}

// For --sticky-convfmt: a fraction keeps the text that CONVFMT gives it now.
Value value_cache_converted_text(Context *cx, Value value);

// A variable that has been used as a scalar is "unassigned" to typeof(), and no longer "untyped". It then
// holds empty input that counts as numeric, which acts as the unset value in every other way.
Value value_mark_as_used(Heap *heap, Value value);

Value value_make_boolean(Heap *heap, bool truth);

// Takes the string that sub() has made from `subject`, and returns it as a value. A typed regex remains one.
static inline Value value_substituted(Value subject, String *result) {
    return value_of_pointer(value_has_tag(subject, TAG_REGEX) ? TAG_REGEX : TAG_STRING, result);
}

String *value_type_name(Context *cx, Value value);

// Two numbers that compare as the values do.
typedef struct Comparands {
    double left, right;
} Comparands;

static inline Comparands values_comparands(Context *cx, Value left, Value right) {
    Comparands known = {value_known_number(left), value_known_number(right)};
    if (LIKELY(!__builtin_isunordered(known.left, known.right)))
        return known;
    return (Comparands){value_order(cx, left, right), 0};
}

static inline bool values_less(Context *cx, Value left, Value right) {
    Comparands pair = values_comparands(cx, left, right);
    return pair.left < pair.right;
}

static inline bool values_at_most(Context *cx, Value left, Value right) {
    Comparands pair = values_comparands(cx, left, right);
    return pair.left <= pair.right;
}

bool values_equal_slowly(Context *cx, Value left, Value right);

static inline bool values_equal(Context *cx, Value left, Value right) {
    Comparands known = {value_known_number(left), value_known_number(right)};
    if (LIKELY(!__builtin_isunordered(known.left, known.right)))
        return known.left == known.right;
    return values_equal_slowly(cx, left, right);
}

// Whether the value is known to compare as a string with anything.
static inline bool value_is_known_text(Value value) {
    if (!value_holds_string(value))
        return false;
    unsigned flags = value_as_string(value)->flags & (STRING_CONVERTED | STRING_NUMERIC);
    return flags == STRING_CONVERTED || !value_has_tag(value, TAG_INPUT);
}

// values_equal, for what are expected to be short strings. No branch depends on the answer, which the
// processor could not predict.
static inline bool words_equal(Context *cx, Value left, Value right) {
    const String *first = value_as_string(left);
    const String *second = value_as_string(right);
    if (UNLIKELY(!value_is_known_text(left) || !value_holds_string(right) || first->length >= WORD_BYTES ||
                 cx->ignore_case))
        return values_equal_slowly(cx, left, right);
    uint64_t difference = (word_load(first->inside) ^ word_load(second->inside)) & ~word_after(first->length);
    return !(difference | (first->length ^ second->length));
}

bool value_spells_slowly(Context *cx, Value value, Text text);

// Whether the value, as a string, has just the bytes of the padded text.
static inline bool value_spells(Context *cx, Value value, Text text) {
    if (LIKELY(value_holds_string(value)))
        return texts_identical(string_text(value_as_string(value)), text);
    return value_spells_slowly(cx, value, text);
}

// The same for a text of at most WORD_BYTES. `spelled` is the integer that it spells, or else a fraction.
static inline bool value_spells_word(Context *cx, Value value, Text word, double spelled) {
    if (LIKELY(value_holds_string(value))) {
        const String *string = value_as_string(value);
        return !((string->length ^ word.length) |
                 ((word_load(string->inside) ^ word_load(word.bytes)) & ~word_after(word.length)));
    }
    int64_t integer = 0;
    if (LIKELY(number_to_integer(value_as_number(value), &integer)))
        return value_as_number(value) == spelled;
    return value_spells_slowly(cx, value, word);
}

static inline bool texts_equal(Context *cx, Text left, Text right) {
    return cx->ignore_case ? text_order(cx, left, right) == 0 : texts_identical(left, right);
}
