#include "runtime/stream/preference.h"

#include "runtime/array/element.h"

#include <errno.h>

// The value is borrowed, or absent. Callers are often about to report errno, so it is kept.
static Value find(Context *cx, Text name, const char *option) {
    if (!(cx->usage & USES_PROCINFO))
        return VALUE_ABSENT;
    int error = errno;
    Buffer key = {0};
    buffer_append_bytes(&key, name.bytes, name.length);
    buffer_append(&key, special_text(cx, SPECIAL_SUBSEP));
    size_t option_start = key.length;
    buffer_append_bytes(&key, option, strlen(option));

    Array *procinfo = special_array(cx, SPECIAL_PROCINFO);
    Text specific = buffer_text(&key);
    Text general = text_slice(specific, option_start, specific.length);
    Value value = VALUE_ABSENT;
    if (element_text_exists(cx, procinfo, specific))
        value = element_text_get(cx, procinfo, specific);
    else if (element_text_exists(cx, procinfo, general))
        value = element_text_get(cx, procinfo, general);
    buffer_free(&key);
    errno = error;
    return value;
}

bool preference_is_set(Context *cx, Text name, const char *option) {
    return !value_is_absent(find(cx, name, option));
}

double preference_number(Context *cx, Text name, const char *option) {
    Value value = find(cx, name, option);
    return value_is_absent(value) ? 0 : value_to_number(cx, value);
}
