#include "runtime/value/dynamic.h"

#include "runtime/array/array.h"
#include "runtime/builtin/characters.h"
#include "runtime/builtin/text.h"

void value_fail_as_scalar(Runtime *rt) {
    runtime_fail(rt, "expected a scalar, found an array");
}

Value value_default_array(Runtime *rt, Value value) {
    return value_is_unset(value) ? value_of_array(array_new(rt)) : value;
}

Array *value_expect_array(Runtime *rt, Value value) {
    if (!value_is_array(value))
        runtime_fail(rt, "expected an array, found a scalar");
    return value_as_array(value);
}

Value value_require_array(Runtime *rt, Value value) {
    return value_of_array(value_expect_array(rt, value_default_array(rt, value)));
}

// Takes the value.
static String *into_string(Runtime *rt, Value value) {
    return value_holds_string(value) ? value_as_string(value) : value_to_string(rt, value);
}

Value value_extend(Runtime *rt, Value value, Text tail) {
    return value_of_string(string_append(rt, into_string(rt, value), tail));
}

Value value_narrow(Runtime *rt, Value value, int64_t start, int64_t count) {
    return value_of_string(string_narrow(rt, into_string(rt, value), start, count));
}

// Numeric input is a number with a spelling of its own.
static Value spelled_number(String *spelling, double number) {
    spelling->number = number;
    spelling->flags |= STRING_CONVERTED | STRING_NUMERIC;
    return value_of_pointer(TAG_INPUT, spelling);
}

Value value_touch(Runtime *rt, Value value) {
    return value_is_unset(value) ? spelled_number(string_allocate(rt, 0), 0) : value;
}

Value value_stick(Runtime *rt, Value value) {
    int64_t whole = 0;
    if (!value_is_number(value) || number_to_integer(value_as_number(value), &whole))
        return value;
    return spelled_number(number_to_string(rt, value_as_number(value)), value_as_number(value));
}

Value value_make_boolean(Runtime *rt, bool truth) {
    String *spelling = string_from_bytes(rt, truth ? "1" : "0", 1);
    spelling->flags |= STRING_BOOLEAN;
    return spelled_number(spelling, truth);
}

Value value_substituted(Runtime *rt, Value subject) {
    Tag tag = value_has_tag(subject, TAG_REGEX) ? TAG_REGEX : TAG_STRING;
    return value_of_pointer(tag, string_from_text(rt, buffer_text(&rt->scratch)));
}

int64_t value_length(Runtime *rt, Value value) {
    if (value_is_array(value))
        return (int64_t)array_length(value_as_array(value));
    String *string = value_to_string(rt, value);
    int64_t length = string_characters(rt, string);
    string_release(rt, string);
    return length;
}

static const char *type_name(const Runtime *rt, Value value) {
    if (value_is_number(value))
        return "number";
    if (value_is_unset(value))
        return "untyped";
    if (value_is_array(value))
        return "array";
    if (value_has_tag(value, TAG_REGEX))
        return "regexp";
    if (value_has_tag(value, TAG_INPUT) && value_as_string(value) == rt->empty) // see field_value
        return "unassigned";
    if (!value_is_numeric(value))
        return "string";
    if (value_as_string(value)->flags & STRING_BOOLEAN)
        return "number|bool";
    return value_as_string(value)->length ? "strnum" : "unassigned";
}

String *value_type_name(Runtime *rt, Value value) {
    return string_from_c_string(rt, type_name(rt, value));
}
