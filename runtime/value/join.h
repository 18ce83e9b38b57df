// Concatenation. The pieces are gathered in a buffer and then copied to a new string, except that a long
// piece is not copied at all: the others are written around it, in its block (see long_string.h).
//
// So the text gathered so far is a *head*, which is a long string or else unset, followed by the contents of
// the buffer. Each function takes the head, and those that gather return the new one.
#pragma once

#include "runtime/value/convert.h"

Value join_text_slowly(Heap *heap, Buffer *buffer, Value head, String *whole, Text part);

// Gathers padded text, which may be a part of `whole`.
static inline Value join_text(Heap *heap, Buffer *buffer, Value head, String *whole, Text part) {
    if (UNLIKELY(part.length > TEXT_PADDING || part.length >= buffer->capacity - buffer->length))
        return join_text_slowly(heap, buffer, head, whole, part);
    buffer_append(buffer, part);
    return head;
}

Value join_value(Context *cx, Buffer *buffer, Value head, Value value);

static inline String *join_finish(Heap *heap, const Buffer *buffer, Value head) {
    if (LIKELY(value_is_unset(head)))
        return string_from_text(heap, buffer_text(buffer));
    String *string = value_as_string(head);
    return buffer->length ? string_append(heap, string, buffer_text(buffer)) : string;
}
