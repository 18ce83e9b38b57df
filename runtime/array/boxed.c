#include "runtime/array/boxed.h"

#include "runtime/value/characters.h"
#include "runtime/value/convert.h"

Value value_default_array(Heap *heap, Value value) {
    return value_is_unset(value) ? value_of_array(array_new(heap)) : value;
}

Value value_default_placeholder(Heap *heap, Value value) {
    if (!value_is_unset(value))
        return value;
    Array *array = array_new(heap);
    array->is_placeholder = true;
    return value_of_array(array);
}

Value value_drop_placeholder(Heap *heap, Value value) {
    if (!value_is_placeholder(value))
        return value;
    value_release(heap, value);
    return VALUE_UNSET;
}

Value value_settle_placeholder(Heap *heap, Value value) {
    if (value_is_placeholder(value))
        return value_as_array(value)->references == 1 ? value_drop_placeholder(heap, value) : value;
    if (value_is_array(value)) // it may have been filled by way of the array that holds it
        array_confirm(value_as_array(value));
    return value;
}

Array *value_expect_array(Context *cx, Value value) {
    if (!value_is_array(value))
        report_fatal(&cx->reporter, "expected an array, found a scalar");
    return value_as_array(value);
}

Value value_require_array(Context *cx, Value value) {
    return value_of_array(value_expect_array(cx, value_default_array(&cx->heap, value)));
}

int64_t value_length(Context *cx, Value value) {
    if (value_is_array(value))
        return (int64_t)array_length(value_as_array(value));
    String *string = value_to_string(cx, value);
    int64_t length = string_characters(cx, string);
    string_release(&cx->heap, string);
    return length;
}
