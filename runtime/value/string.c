#include "runtime/value/string.h"
#include "runtime/base/memory.h"

#include "runtime/base/utf8.h"
#include "runtime/base/word.h"

#include <stdlib.h>

// A large string's class is STRING_SMALL_CLASSES plus a tiny floating-point number: its capacity is
// (4 + the low two bits) << the rest. Classes are a quarter apart at most.
enum { LARGE_STEPS = 4 };

static size_t large_capacity(size_t size_class) {
    size_t code = size_class - STRING_SMALL_CLASSES;
    return (LARGE_STEPS + code % LARGE_STEPS) << (code / LARGE_STEPS);
}

static size_t large_class(size_t length) {
    if (length <= LARGE_STEPS)
        return STRING_SMALL_CLASSES;
    size_t shift = (size_t)(61 - __builtin_clzl(length - 1));
    return STRING_SMALL_CLASSES + shift * LARGE_STEPS + ((length - 1) >> shift) + 1 - LARGE_STEPS;
}

// The word before a large string counts the bytes that it has dropped, which is how far it has moved from the
// start of its block.
static String *large_place(char *block, size_t dropped) {
    word_store(block + dropped, dropped);
    return (String *)(block + dropped + WORD_BYTES);
}

static size_t large_dropped(const String *string) {
    return word_load((const char *)string - WORD_BYTES);
}

static char *large_block(String *string) {
    return (char *)string - WORD_BYTES - large_dropped(string);
}

static size_t string_capacity(const String *string) {
    if (string->size_class >= STRING_SMALL_CLASSES)
        return large_capacity(string->size_class) - large_dropped(string);
    return (size_t)string->size_class * STRING_SIZE_STEP - sizeof(String);
}

String *string_allocate_fresh(Heap *heap, size_t length) {
    size_t size_class = string_small_class(length);
    String *string = NULL;
    if (size_class + 1 <= STRING_POOLED_CLASSES) {
        string = arena_allocate(&heap->strings.slabs, size_class * STRING_SIZE_STEP);
        heap->strings.carved++;
    } else {
        size_class = large_class(length);
        size_t size = WORD_BYTES + sizeof(String) + large_capacity(size_class) + TEXT_PADDING;
        string = large_place(memory_allocate(size), 0);
        heap->strings.large++;
    }
    string->references = 1;
    string->flags = heap->strings.initial_flags;
    string->size_class = (uint16_t)size_class;
    string->length = length;
    return string;
}

void string_free_large(Heap *heap, String *string) {
    heap->strings.large--;
    free(large_block(string));
}

void value_free(Heap *heap, Value value) {
    if (value_is_array(value))
        heap->free_array(heap, value_as_array(value));
    else
        string_release(heap, string_retain(value_as_string(value)));
}

String *string_from_text(Heap *heap, Text padded) {
    // A small string has room for 8 bytes, or 24, or more: two overlapping words and one more cover the
    // common lengths without a call.
    enum { SHORT = 3 * WORD_BYTES };
    String *string = string_allocate(heap, padded.length);
    if (padded.length > SHORT) {
        memcpy(string->bytes, padded.bytes, padded.length);
        return string;
    }
    size_t second = padded.length > WORD_BYTES ? WORD_BYTES : 0;
    memcpy(string->bytes, padded.bytes, WORD_BYTES);
    memcpy(string->bytes + second, padded.bytes + second, WORD_BYTES);
    memcpy(string->bytes + 2 * second, padded.bytes + 2 * second, WORD_BYTES);
    return string;
}

String *string_from_bytes(Heap *heap, const char *bytes, size_t length) {
    String *string = string_allocate(heap, length);
    memcpy(string->bytes, bytes, length);
    return string;
}

String *string_from_c_string(Heap *heap, const char *c_string) {
    return string_from_bytes(heap, c_string, strlen(c_string));
}

String *string_append(Heap *heap, String *string, Text tail) {
    size_t length = string->length + tail.length;
    if (string->references == 1 && length <= string_capacity(string)) {
        if (tail.length == 1)
            string->bytes[string->length] = tail.bytes[0];
        else
            memcpy(string->bytes + string->length, tail.bytes, tail.length);
        bool still_single = (string->flags & STRING_SINGLE_BYTE) && heap->utf8 && utf8_is_ascii(tail);
        string->flags = still_single ? STRING_SINGLE_BYTE : heap->strings.initial_flags;
        string->length = length;
        return string;
    }
    // One that drops bytes too needs room to slide in, which rounding up to a class may not give.
    bool slides = string->size_class >= STRING_SMALL_CLASSES && large_dropped(string);
    String *grown = string_allocate(heap, slides ? length + length / LARGE_STEPS : length);
    grown->length = length;
    memcpy(grown->bytes, string->bytes, string->length);
    memcpy(grown->bytes + string->length, tail.bytes, tail.length);
    string_release(heap, string);
    return grown;
}

// Below half of its block a string is copied, which costs little beside the bytes dropped to get there.
bool string_can_shrink(const String *string, Text part) {
    return string->references == 1 && string->size_class >= STRING_SMALL_CLASSES &&
           part.length >= large_capacity(string->size_class) / 2;
}

String *string_shrink(String *string, Text part) {
    String header = *string;
    header.flags &= STRING_SINGLE_BYTE | STRING_INDEXED;
    header.length = part.length;
    size_t dropped = large_dropped(string) + (size_t)(part.bytes - string->bytes);
    String *moved = large_place(large_block(string), dropped);
    *moved = header;
    return moved;
}

size_t string_pool_live(const StringPool *pool) {
    size_t live = pool->carved + pool->large;
    for (size_t size_class = 0; size_class < STRING_SMALL_CLASSES; size_class++)
        for (const String *string = pool->free[size_class]; string; string = string->next_free)
            live--;
    return live;
}
