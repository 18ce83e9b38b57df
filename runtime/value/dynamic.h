// Operations on values whose type is known only at run time, each with a fast path for numbers.
#pragma once

#include "runtime/base/word.h"
#include "runtime/value/convert.h"

COLD _Noreturn void value_fail_as_scalar(Runtime *rt);

static inline void value_require_scalar(Runtime *rt, Value value) {
    if (UNLIKELY(value_is_array(value)))
        value_fail_as_scalar(rt);
}

Array *value_expect_array(Runtime *rt, Value value); // borrowed

// These take the value and return what replaces it.
Value value_require_array(Runtime *rt, Value value);     // an unset value becomes an empty array
Value value_default_array(Runtime *rt, Value value);     // likewise, but a scalar is left as it is
Value value_extend(Runtime *rt, Value value, Text tail); // `value tail`, in place if it can be
Value value_stick(Runtime *rt, Value value);             // --sticky-convfmt: a number keeps today's spelling
Value value_narrow(Runtime *rt, Value value, int64_t start, int64_t count); // substr(), in place if it can be

// A variable that has been used as a scalar is "unassigned" to typeof(), and no longer "untyped". It then
// holds empty input that counts as numeric, which acts as the unset value in every other way.
Value value_touch(Runtime *rt, Value value);

Value value_make_boolean(Runtime *rt, bool truth);

// What sub() has left in rt->scratch, as the new value of its subject: a typed regex remains one.
Value value_substituted(Runtime *rt, Value subject);

int64_t value_length(Runtime *rt, Value value); // of a string or an array
String *value_type_name(Runtime *rt, Value value);

// Two numbers that compare as the values do.
typedef struct Comparands {
    double left, right;
} Comparands;

static inline Comparands values_comparands(Runtime *rt, Value left, Value right) {
    Comparands known = {value_known_number(left), value_known_number(right)};
    if (LIKELY(!__builtin_isunordered(known.left, known.right)))
        return known;
    return (Comparands){value_order(rt, left, right), 0};
}

static inline bool values_less(Runtime *rt, Value left, Value right) {
    Comparands pair = values_comparands(rt, left, right);
    return pair.left < pair.right;
}

static inline bool values_at_most(Runtime *rt, Value left, Value right) {
    Comparands pair = values_comparands(rt, left, right);
    return pair.left <= pair.right;
}

static inline bool values_equal(Runtime *rt, Value left, Value right) {
    Comparands pair = values_comparands(rt, left, right);
    return pair.left == pair.right;
}

// Equality of padded texts. Short ones take one load each, and a constant length folds the rest away.
static inline bool texts_identical(Text left, Text right) {
    if (left.length != right.length)
        return false;
    if (right.length >= WORD_BYTES)
        return memcmp(left.bytes, right.bytes, right.length) == 0;
    return ((word_load(left.bytes) ^ word_load(right.bytes)) & ~(~(uint64_t)0 << 8 * right.length)) == 0;
}

static inline bool texts_equal(Runtime *rt, Text left, Text right) {
    return rt->ignore_case ? text_order(rt, left, right) == 0 : texts_identical(left, right);
}
