#include "runtime/stream/preference.h"

#include "runtime/array/element.h"

#include <errno.h>

// The value is borrowed, or absent. Callers are often about to report errno, so it is kept.
static Value find(Runtime *rt, Text name, const char *option) {
    if (!(rt->usage & USES_PROCINFO))
        return VALUE_ABSENT;
    int error = errno;
    Buffer key = {0};
    buffer_append_bytes(&key, name.bytes, name.length);
    buffer_append(&key, special_text(rt, SPECIAL_SUBSEP));
    size_t option_start = key.length;
    buffer_append_bytes(&key, option, strlen(option));

    Array *procinfo = special_array(rt, SPECIAL_PROCINFO);
    Text specific = buffer_text(&key);
    Text general = text_slice(specific, option_start, specific.length);
    Value value = VALUE_ABSENT;
    if (element_text_exists(rt, procinfo, specific))
        value = element_text_get(rt, procinfo, specific);
    else if (element_text_exists(rt, procinfo, general))
        value = element_text_get(rt, procinfo, general);
    buffer_free(&key);
    errno = error;
    return value;
}

bool preference_is_set(Runtime *rt, Text name, const char *option) {
    return !value_is_absent(find(rt, name, option));
}

double preference_number(Runtime *rt, Text name, const char *option) {
    Value value = find(rt, name, option);
    return value_is_absent(value) ? 0 : value_to_number(rt, value);
}
