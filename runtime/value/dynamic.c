#include "runtime/value/dynamic.h"

#include "runtime/base/ascii.h"
#include "runtime/value/number.h"
#include "runtime/value/number_digits.h"

void value_fail_as_scalar(Context *cx) {
    report_fatal(&cx->reporter, "expected a scalar, found an array");
}

// Makes a value that is the number in arithmetic and the spelling as text, as numeric input is. The spelling
// is changed, so it must not be shared.
static Value spelled_number(String *spelling, double number) {
    spelling->number = number;
    spelling->flags |= STRING_CONVERTED | STRING_NUMERIC;
    return value_of_pointer(TAG_INPUT, spelling);
}

String *value_into_string(Context *cx, Value value) {
    String *string = value_to_string(cx, value);
    value_release(&cx->heap, value);
    return string;
}

Value value_mark_as_used(Heap *heap, Value value) {
    return value_is_unset(value) ? spelled_number(string_allocate(heap, 0), 0) : value;
}

Value value_cache_converted_text(Context *cx, Value value) {
    int64_t whole = 0;
    if (!value_is_number(value) || number_to_integer(value_as_number(value), &whole))
        return value;
    number_append(cx, buffer_clear(&cx->digits), value_as_number(value), SPECIAL_CONVFMT);
    Text digits = buffer_text(&cx->digits);
    return spelled_number(string_from_bytes(&cx->heap, digits.bytes, digits.length), value_as_number(value));
}

Value value_make_boolean(Heap *heap, bool truth) {
    String *spelling = string_from_bytes(heap, truth ? "1" : "0", 1);
    spelling->flags |= STRING_BOOLEAN;
    return spelled_number(spelling, truth);
}

bool values_equal_slowly(Context *cx, Value left, Value right) {
    if (!cx->ignore_case) {
        if (value_has_tag(left, TAG_STRING))
            return value_spells(cx, right, string_text(value_as_string(left)));
        if (value_has_tag(right, TAG_STRING) ||
            (value_holds_string(left) && value_holds_string(right) && !value_is_numeric(left)))
            return value_spells(cx, left, string_text(value_as_string(right)));
    }
    return value_order(cx, left, right) == 0;
}

bool value_spells_slowly(Context *cx, Value value, Text text) {
    if (value_is_unset(value))
        return !text.length;
    if (value_has_tag(value, TAG_DECIMAL) && !(text.length && ascii_is_digit(text.bytes[text.length - 1])))
        return false;
    int64_t integer = 0, spelled = 0;
    if (number_to_integer(value_as_number(value), &integer) &&
        integer_magnitude(integer) <= EXACT_INTEGER_LIMIT)
        return integer_recognize(text, &spelled) && spelled == integer;
    value_append(cx, buffer_clear(&cx->digits), value, SPECIAL_CONVFMT);
    return texts_identical(buffer_text(&cx->digits), text);
}

static const char *type_name(const Context *cx, Value value) {
    if (value_is_any_number(value))
        return "number";
    if (value_is_unset(value))
        return "untyped";
    if (value_is_array(value))
        return "array";
    if (value_has_tag(value, TAG_REGEX))
        return "regexp";
    if (value_has_tag(value, TAG_DECIMAL))
        return "strnum";
    if (value_has_tag(value, TAG_INPUT) && value_as_string(value) == cx->heap.empty) // see field_value
        return "unassigned";
    if (!value_is_numeric(value))
        return "string";
    if (value_as_string(value)->flags & STRING_BOOLEAN)
        return "number|bool";
    return value_as_string(value)->length ? "strnum" : "unassigned";
}

String *value_type_name(Context *cx, Value value) {
    return string_from_c_string(&cx->heap, type_name(cx, value));
}
