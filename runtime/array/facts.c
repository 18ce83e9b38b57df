#include "runtime/array/facts.h"

#include "runtime/array/element.h"

void array_put(Context *cx, Array *array, Text key, Value value) {
    String *padded = string_from_bytes(&cx->heap, key.bytes, key.length);
    cell_assign(&cx->heap, element_text(cx, array, string_text(padded)), value);
    string_release(&cx->heap, padded);
}

void array_put_number(Context *cx, Array *array, const char *key, double number) {
    array_put(cx, array, text_of(key), value_of_number(number));
}

void array_put_string(Context *cx, Array *array, const char *key, const char *string) {
    array_put(cx, array, text_of(key), value_of_string(string_from_c_string(&cx->heap, string)));
}
