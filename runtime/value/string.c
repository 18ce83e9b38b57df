#include "runtime/value/string.h"

#include "runtime/base/memory.h"
#include "runtime/base/size.h"
#include "runtime/base/word.h"
#include "runtime/value/long_string.h"

#include <stdlib.h>

_Static_assert(sizeof(String) + LONG_STRING - 1 == (size_t)(STRING_SIZE_CLASSES - 1) * STRING_SIZE_STEP,
               "the longest short string fills the last class");
_Static_assert(sizeof(String) % WORD_BYTES == 0 && STRING_SIZE_STEP % WORD_BYTES == 0,
               "a string has room for its last word");

String *string_allocate_fresh(Heap *heap, size_t length) {
    if (length >= LONG_STRING)
        return long_string_allocate(heap, length);
    size_t size_class = string_size_class(length);
    String *string = STRINGS_ARE_POOLED ? string_pool_carve(&heap->strings, size_class)
                                        : memory_allocate(size_class * STRING_SIZE_STEP + TEXT_PADDING);
    heap->strings.made++;
    *string = (String){.references = 1,
                       .flags = heap->strings.initial_flags,
                       .size_class = (uint8_t)(STRINGS_ARE_POOLED ? size_class : STRING_UNPOOLED),
                       .length = length};
    return string;
}

void string_free_unpooled(Heap *heap, String *string) {
    if (string_is_long(string))
        long_string_release_block(string);
    if (STRINGS_ARE_POOLED) {
        string->size_class = (uint8_t)string_size_class(sizeof(StringView));
        string_release(heap, string_retain(string));
    } else {
        heap->strings.made--;
        free(string);
    }
}

void value_free(Heap *heap, Value value) {
    if (value_is_array(value))
        heap->free_array(heap, value_as_array(value));
    else
        string_release(heap, string_retain(value_as_string(value)));
}

String *string_make_of_byte(Heap *heap, char byte) {
    String *string = string_from_bytes(heap, &byte, 1);
    string->flags |= STRING_SINGLE_BYTE;
    return heap->strings.of_byte[(unsigned char)byte] = string;
}

enum { FEW_BYTES = 3 * WORD_BYTES };

// Copies a text that is not long to the start of a string. A string has room for 8 bytes, or 24, or more: two
// overlapping words and one more cover the common lengths without a call.
static inline void copy_short(char *to, Text padded) {
    if (padded.length > FEW_BYTES) {
        memcpy(to, padded.bytes, padded.length);
        return;
    }
    size_t second = padded.length > WORD_BYTES ? WORD_BYTES : 0;
    memcpy(to, padded.bytes, WORD_BYTES);
    memcpy(to + second, padded.bytes + second, WORD_BYTES);
    memcpy(to + 2 * second, padded.bytes + 2 * second, WORD_BYTES);
}

static NOINLINE String *string_from_any_text(Heap *heap, Text padded) {
    if (padded.length == 1)
        return string_of_byte(heap, padded.bytes[0]);
    if (UNLIKELY(padded.length >= LONG_STRING))
        return string_from_bytes(heap, padded.bytes, padded.length);
    String *string = string_allocate_short(heap, padded.length);
    copy_short(string->inside, padded);
    return string;
}

// The usual case makes no call, and so saves no registers.
String *string_from_text(Heap *heap, Text padded) {
    String *known = padded.length == 1 ? heap->strings.of_byte[(unsigned char)padded.bytes[0]] : NULL;
    if (known)
        return string_retain(known);
    if (padded.length == 1 || padded.length > FEW_BYTES ||
        !heap->strings.free[string_size_class(padded.length)])
        return string_from_any_text(heap, padded);
    String *string = string_allocate_short(heap, padded.length);
    copy_short(string->inside, padded);
    return string;
}

String *string_from_bytes(Heap *heap, const char *bytes, size_t length) {
    String *string = string_allocate(heap, length);
    memcpy(string_bytes(string), bytes, length);
    return string;
}

String *string_from_c_string(Heap *heap, const char *c_string) {
    return string_from_bytes(heap, c_string, strlen(c_string));
}

String *string_part_slowly(Heap *heap, String *whole, Text padded) {
    if (LIKELY(padded.length < LONG_STRING) || !text_lies_in(padded, string_text(whole)))
        return string_from_text(heap, padded);
    return padded.length == whole->length ? string_retain(whole) : long_string_part(heap, whole, padded);
}

// A string that has been appended to is given room for more: APPENDED_AT_ONCE bytes, and a share of its
// length.
enum { APPENDED_AT_ONCE = 2 * WORD_BYTES, ROOM_SHARE = 4 };

static bool has_room(const String *string, size_t extra) {
    return string->references == 1 &&
           sizeof(String) + string->length + extra <= (size_t)string->size_class * STRING_SIZE_STEP;
}

static NOINLINE String *append_to_short(Heap *heap, String *string, Text tail) {
    Text text = string_text(string);
    size_t length = text.length + tail.length;
    String *result = string;
    if (!has_room(string, tail.length)) {
        result = string_allocate_short(
            heap, smaller(length + length / ROOM_SHARE + APPENDED_AT_ONCE, LONG_STRING - 1));
        copy_short(result->inside, text);
    }
    if (tail.length == 1)
        result->inside[text.length] = tail.bytes[0];
    else
        memcpy(result->inside + text.length, tail.bytes, tail.length);
    result->length = length;
    result->flags = heap->strings.initial_flags;
    if (result != string)
        string_release(heap, string);
    return result;
}

String *string_append(Heap *heap, String *string, Text tail) {
    size_t length = string->length;
    if (length + tail.length >= LONG_STRING)
        return long_string_append(heap, string, tail);
    if (tail.length > APPENDED_AT_ONCE || !has_room(string, APPENDED_AT_ONCE))
        return append_to_short(heap, string, tail);
    memmove(string->inside + length, tail.bytes, APPENDED_AT_ONCE);
    string->length = length + tail.length;
    string->flags = heap->strings.initial_flags;
    return string;
}

size_t strings_finish(Heap *heap) {
    StringPool *pool = &heap->strings;
    for (size_t byte = 0; byte < COUNT_OF(pool->of_byte); byte++)
        if (pool->of_byte[byte])
            string_release(heap, pool->of_byte[byte]);
    return string_pool_free(pool);
}
