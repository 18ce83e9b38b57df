#include "runtime/value/convert.h"

#include "runtime/value/case.h"
#include "runtime/value/dynamic.h"
#include "runtime/value/number.h"

static inline void convert_by(String *string, bool (*recognize)(Text padded, double *number)) {
    double number = 0;
    bool numeric = recognize(string_text(string), &number);
    string->number = number;
    string->flags |= numeric ? STRING_CONVERTED | STRING_NUMERIC : STRING_CONVERTED;
}

void string_convert(String *string) {
    convert_by(string, number_recognize);
}

void string_convert_with_full_stop(String *string) {
    convert_by(string, number_recognize_with_full_stop);
}

static void mark_input(Value value, StringFlag flag) {
    if (value_has_tag(value, TAG_INPUT))
        value_as_string(value)->flags |= (uint16_t)flag;
}

double value_to_number_slowly(Context *cx, Value value) {
    if (value_has_tag(value, TAG_DECIMAL))
        return value_decimal_number(value);
    mark_input(value, STRING_USED_AS_NUMBER);
    if (value_holds_string(value))
        return value_has_tag(value, TAG_REGEX) ? 0 : string_to_number(value_as_string(value));
    if (value_is_bignum(value))
        return cx->bignums.to_number(cx, value);
    value_require_scalar(cx, value);
    return value_is_unset(value) ? 0 : value_as_number(value);
}

bool value_is_numeric(Value value) {
    if (!value_has_tag(value, TAG_INPUT))
        return !value_is_counted(value) || value_is_bignum(value);
    String *string = value_as_string(value);
    string_to_number(string);
    return string->flags & STRING_NUMERIC;
}

bool value_is_true_slowly(Context *cx, Value value) {
    if (value_is_unset(value))
        return false;
    if (value_is_known_text(value))
        return value_as_string(value)->length != 0;
    value_require_scalar(cx, value);
    if (!value_is_numeric(value))
        return value_as_string(value)->length != 0;
    return (cx->settings.bignum ? cx->bignums.order(cx, value, value_of_number(0))
                                : value_to_number(cx, value)) != 0;
}

void number_append(Context *cx, Buffer *buffer, double number, Special format) {
    int64_t integer = 0;
    if (number_to_integer(number, &integer))
        integer_append(buffer, integer);
    else
        cx->append_by_format(cx->formats, buffer, number, format);
}

String *number_to_string(Context *cx, double number) {
    int64_t integer = 0;
    if (number_to_integer(number, &integer))
        return integer_to_string(cx, integer);
    cx->append_by_format(cx->formats, buffer_clear(&cx->digits), number, SPECIAL_CONVFMT);
    return string_from_text(&cx->heap, buffer_text(&cx->digits));
}

String *integer_to_string(Context *cx, int64_t integer) {
    char digits[INTEGER_FORMAT_SIZE + TEXT_PADDING];
    return string_from_text(&cx->heap, (Text){digits, integer_format(integer, digits)});
}

// A program that takes such input apart, by index() and substr(), asks for the same text several times
// running.
static String *decimal_to_string(Context *cx, Value decimal) {
    if (decimal.bits != cx->last_decimal.bits) {
        String *string = string_allocate_short(&cx->heap, DECIMAL_MAX_LENGTH);
        string->length = number_spell_decimal(decimal, string->inside);
        string_release(&cx->heap, cx->last_decimal_text);
        cx->last_decimal = decimal;
        cx->last_decimal_text = string;
    }
    return string_retain(cx->last_decimal_text);
}

Value value_spell_decimal(Context *cx, Value value) {
    return value_has_tag(value, TAG_DECIMAL) ? value_of_pointer(TAG_INPUT, decimal_to_string(cx, value))
                                             : value;
}

String *value_to_string_slowly(Context *cx, Value value) {
    if (value_has_tag(value, TAG_DECIMAL))
        return decimal_to_string(cx, value);
    if (value_is_bignum(value)) {
        cx->bignums.append(cx, buffer_clear(&cx->digits), value, SPECIAL_CONVFMT);
        return string_from_text(&cx->heap, buffer_text(&cx->digits));
    }
    value_require_scalar(cx, value);
    return value_is_unset(value) ? string_retain(cx->heap.empty)
                                 : number_to_string(cx, value_as_number(value));
}

static void append_decimal(Buffer *buffer, Value decimal) {
    size_t length = number_spell_decimal(decimal, buffer_reserve(buffer, DECIMAL_MAX_LENGTH));
    buffer->length += length;
}

void value_append(Context *cx, Buffer *buffer, Value value, Special format) {
    if (value_holds_string(value))
        buffer_append(buffer, string_text(value_as_string(value)));
    else if (value_is_number(value))
        number_append(cx, buffer, value_as_number(value), format);
    else if (value_has_tag(value, TAG_DECIMAL))
        append_decimal(buffer, value);
    else if (value_is_bignum(value))
        cx->bignums.append(cx, buffer, value, format);
    else
        value_require_scalar(cx, value);
}

int text_order_slowly(Context *cx, Text left, Text right) {
    int order = cx->ignore_case ? text_compare_folded(cx, left, right) : text_compare(left, right);
    return (order > 0) - (order < 0);
}

double value_order(Context *cx, Value left, Value right) {
    if (value_holds_string(right) && value_is_known_text(left))
        return text_order(cx, string_text(value_as_string(left)), string_text(value_as_string(right)));
    if (value_is_numeric(left) && value_is_numeric(right))
        return number_order(value_to_number(cx, left), value_to_number(cx, right));
    if (value_holds_string(left) && value_holds_string(right))
        return text_order(cx, string_text(value_as_string(left)), string_text(value_as_string(right)));
    if (value_is_number(left) || value_is_number(right))
        mark_input(value_is_number(left) ? right : left, STRING_COMPARED_WITH_NUMBER);
    String *left_string = value_to_string(cx, left);
    String *right_string = value_to_string(cx, right);
    int order = text_order(cx, string_text(left_string), string_text(right_string));
    string_release(&cx->heap, left_string);
    string_release(&cx->heap, right_string);
    return order;
}
