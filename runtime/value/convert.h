// awk's conversions between numbers, strings and dynamic values. Using an array as a scalar is fatal.
#pragma once

#include "runtime/base/size.h"
#include "runtime/value/context.h"
#include "runtime/value/number.h"
#include "runtime/value/string.h"

// The numeric prefix, cached in the string along with whether the whole of it looks like a number.
void string_convert(String *string);
void string_convert_with_full_stop(String *string); // see number_recognize_with_full_stop

static inline double string_to_number(String *string) {
    if (!(string->flags & STRING_CONVERTED))
        string_convert(string);
    return string->number;
}

// The value's number if it has one at hand, and otherwise NaN. Input that is held as a string is converted by
// its first use, and takes this path from then on.
static inline double value_known_number(Value value) {
    if (value_is_ordinary_number(value))
        return value_as_number(value);
    if (value_has_tag(value, TAG_DECIMAL))
        return value_decimal_number(value);
    if (value_has_tag(value, TAG_INPUT) && (value_as_string(value)->flags & STRING_NUMERIC))
        return value_as_string(value)->number;
    return value_as_number(value);
}

double value_to_number_slowly(Context *cx, Value value);
bool value_is_true_slowly(Context *cx, Value value);

static inline double value_to_number(Context *cx, Value value) {
    double number = value_known_number(value);
    return LIKELY(!__builtin_isnan(number)) ? number : value_to_number_slowly(cx, value);
}

static inline bool value_is_true(Context *cx, Value value) {
    if (LIKELY(value_is_ordinary_number(value)))
        return value_as_number(value) != 0;
    return value_is_true_slowly(cx, value);
}

// Whether the value compares as a number: a number, unset, or input that looks like a number.
bool value_is_numeric(Value value);

// A whole number converts as an integer, any other by CONVFMT.
String *number_to_string(Context *cx, double number);
String *integer_to_string(Context *cx, int64_t integer);
String *value_to_string_slowly(Context *cx, Value value);

static inline String *value_to_string(Context *cx, Value value) {
    if (LIKELY(value_holds_string(value)))
        return string_retain(value_as_string(value));
    return value_to_string_slowly(cx, value);
}

// A whole number has all its digits, and infinity and NaN a sign. Any other follows `format`, which is
// SPECIAL_CONVFMT or SPECIAL_OFMT.
void number_append(Context *cx, Buffer *buffer, double number, Special format);

// Appends the value as a string; `format` is SPECIAL_CONVFMT or SPECIAL_OFMT.
void value_append(Context *cx, Buffer *buffer, Value value, Special format);

// The value of padded text that came from input. A short decimal needs no allocation, and nor does the plain
// spelling of an integer: that becomes the number, which only typeof() could tell from the string.
static inline Value value_from_input(Context *cx, Text text) {
    int64_t integer = 0;
    bool keeps_type = cx->usage & USES_TYPEOF;
    if (integer_recognize_short(text, &integer))
        return keeps_type ? value_of_decimal(false, (uint64_t)integer, 0) : value_of_number((double)integer);
    if (text.length - 1 < DECIMAL_MAX_LENGTH && (unsigned char)(text.bytes[0] - '-') <= '9' - '-') {
        Value value = number_pack_input(text, !keeps_type);
        if (!value_is_absent(value))
            return value;
    }
    return value_of_pointer(TAG_INPUT, string_from_text(&cx->heap, text));
}

// Takes the value, and returns an equal one that is not a short decimal: for a place that keeps a view of its
// text.
Value value_spell_decimal(Context *cx, Value value);

// awk's comparison: -1, 0 or 1, or NaN when a number is. It follows IGNORECASE.
double value_order(Context *cx, Value left, Value right);
int text_order_slowly(Context *cx, Text left, Text right);

// The texts are padded. Most differ within their first word, or end there; dates and addresses need a second.
static inline int text_order(Context *cx, Text left, Text right) {
    size_t common = smaller(left.length, right.length);
    size_t at = common > WORD_BYTES && word_load(left.bytes) == word_load(right.bytes) ? WORD_BYTES : 0;
    uint64_t first = __builtin_bswap64(word_load(left.bytes + at) & ~word_after(common - at));
    uint64_t second = __builtin_bswap64(word_load(right.bytes + at) & ~word_after(common - at));
    if (UNLIKELY(cx->ignore_case || (common - at > WORD_BYTES && first == second)))
        return text_order_slowly(cx, left, right);
    if (first == second)
        return (left.length > right.length) - (left.length < right.length);
    return first > second ? 1 : -1;
}

static inline double number_order(double left, double right) {
    return __builtin_isunordered(left, right) ? __builtin_nan("") : (double)((left > right) - (left < right));
}

// A number that may be unset, held as a double: the bits of VALUE_UNSET are a NaN.
static inline double optional_to_number(double optional) {
    if (UNLIKELY(__builtin_isnan(optional)) && value_is_unset(value_of_number(optional)))
        return 0;
    return optional;
}
