#include "runtime/value/convert.h"

#include "runtime/builtin/text.h"
#include "runtime/format/format.h"
#include "runtime/value/dynamic.h"
#include "runtime/value/number.h"

void string_convert(String *string) {
    double number = 0;
    bool numeric = number_recognize(string_text(string), &number);
    string->number = number;
    string->flags |= numeric ? STRING_CONVERTED | STRING_NUMERIC : STRING_CONVERTED;
}

double value_to_number_slowly(Runtime *rt, Value value) {
    if (value_holds_string(value))
        return value_has_tag(value, TAG_REGEX) ? 0 : string_to_number(value_as_string(value));
    value_require_scalar(rt, value);
    return value_is_unset(value) ? 0 : value_as_number(value);
}

bool value_is_numeric(Value value) {
    if (!value_has_tag(value, TAG_INPUT))
        return !value_is_counted(value);
    String *string = value_as_string(value);
    string_to_number(string);
    return string->flags & STRING_NUMERIC;
}

bool value_is_true_slowly(Runtime *rt, Value value) {
    value_require_scalar(rt, value);
    return value_is_numeric(value) ? value_to_number(rt, value) != 0 : value_as_string(value)->length != 0;
}

String *number_to_string(Runtime *rt, double number) {
    number_append(rt, buffer_clear(&rt->digits), number, SPECIAL_CONVFMT);
    return string_from_text(rt, buffer_text(&rt->digits));
}

String *integer_to_string(Runtime *rt, int64_t integer) {
    integer_append(buffer_clear(&rt->digits), integer);
    return string_from_text(rt, buffer_text(&rt->digits));
}

String *value_to_string_slowly(Runtime *rt, Value value) {
    value_require_scalar(rt, value);
    return value_is_unset(value) ? string_retain(rt->empty) : number_to_string(rt, value_as_number(value));
}

void value_append(Runtime *rt, Buffer *buffer, Value value, Special format) {
    if (value_holds_string(value))
        buffer_append(buffer, string_text(value_as_string(value)));
    else if (value_is_number(value))
        number_append(rt, buffer, value_as_number(value), format);
    else
        value_require_scalar(rt, value);
}

Value value_from_input(Runtime *rt, Text text) {
    int64_t integer = 0;
    if (integer_recognize(text, &integer) && !(rt->usage & USES_TYPEOF))
        return value_of_number((double)integer);
    return value_of_pointer(TAG_INPUT, string_from_text(rt, text));
}

int text_order(Runtime *rt, Text left, Text right) {
    int order = rt->ignore_case ? text_compare_folded(rt, left, right) : text_compare(left, right);
    return (order > 0) - (order < 0);
}

double value_order(Runtime *rt, Value left, Value right) {
    if (value_is_numeric(left) && value_is_numeric(right))
        return number_order(value_to_number(rt, left), value_to_number(rt, right));
    String *left_string = value_to_string(rt, left);
    String *right_string = value_to_string(rt, right);
    int order = text_order(rt, string_text(left_string), string_text(right_string));
    string_release(rt, left_string);
    string_release(rt, right_string);
    return order;
}
