#include "runtime/stream/status.h"

#include "runtime/array/element.h"

void special_set_errno(Context *cx, int error) {
    const char *message = error ? strerror(error) : "";
    special_store(cx, SPECIAL_ERRNO, value_of_string(string_from_c_string(&cx->heap, message)));
    if (cx->usage & USES_PROCINFO) {
        Value *cell = element_text(cx, special_array(cx, SPECIAL_PROCINFO), TEXT_LITERAL("errno")).value;
        value_store(&cx->heap, cell, value_of_number(error));
    }
}
