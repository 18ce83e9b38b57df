#include "runtime/value/join.h"

#include "runtime/value/long_string.h"

Value join_text_slowly(Heap *heap, Buffer *buffer, Value head, String *whole, Text part) {
    const Text nothing = TEXT_LITERAL("");
    Text old_head = value_is_unset(head) ? nothing : string_text(value_as_string(head));
    if (part.length < LONG_STRING || part.length <= old_head.length + buffer->length) {
        buffer_append(buffer, part);
        return head;
    }
    String *string = string_part(heap, whole, part);
    if (buffer->length)
        string = long_string_extend(heap, string, buffer_text(buffer), nothing);
    if (old_head.length)
        string = long_string_extend(heap, string, old_head, nothing);
    value_release(heap, head);
    buffer_clear(buffer);
    return value_of_string(string);
}

Value join_value(Context *cx, Buffer *buffer, Value head, Value value) {
    if (value_holds_string(value))
        return join_text(&cx->heap, buffer, head, value_as_string(value),
                         string_text(value_as_string(value)));
    value_append(cx, buffer, value, SPECIAL_CONVFMT);
    return head;
}
