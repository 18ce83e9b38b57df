// Makes, shares and frees reference-counted strings, and the values that hold them. Short strings come from
// the free lists of a Heap. See value.h for the layout and the rule of ownership.
#pragma once

#include "runtime/value/heap.h"

String *string_allocate_fresh(Heap *heap, size_t length);
void string_free_unpooled(Heap *heap, String *string);
void value_free(Heap *heap, Value value);

// string_allocate, for a length below LONG_STRING.
static inline String *string_allocate_short(Heap *heap, size_t length) {
    size_t size_class = string_size_class(length);
    String *string = heap->strings.free[size_class];
    if (UNLIKELY(!string))
        return string_allocate_fresh(heap, length);
    heap->strings.free[size_class] = string->next_free;
    string->references = 1;
    string->flags = heap->strings.initial_flags;
    string->length = length;
    return string;
}

// A string whose `length` bytes the caller fills, through string_bytes. It may write whole words.
static inline String *string_allocate(Heap *heap, size_t length) {
    return LIKELY(length < LONG_STRING) ? string_allocate_short(heap, length)
                                        : string_allocate_fresh(heap, length);
}

String *string_from_text(Heap *heap, Text padded);

// These always make a new string, and need no padding.
String *string_from_bytes(Heap *heap, const char *bytes, size_t length);
String *string_from_c_string(Heap *heap, const char *c_string);

static inline String *string_retain(String *string) {
    string->references++;
    return string;
}

COLD String *string_make_of_byte(Heap *heap, char byte);

// A string of one byte costs no allocation: each heap makes each of them once.
static inline String *string_of_byte(Heap *heap, char byte) {
    String *string = heap->strings.of_byte[(unsigned char)byte];
    return string_retain(string ? string : string_make_of_byte(heap, byte));
}

String *string_part_slowly(Heap *heap, String *whole, Text padded);

// string_from_text, but if the text is a long part of `whole`, the two strings may share their bytes.
static inline String *string_part(Heap *heap, String *whole, Text padded) {
    String *known = padded.length == 1 ? heap->strings.of_byte[(unsigned char)padded.bytes[0]] : NULL;
    return known ? string_retain(known) : string_part_slowly(heap, whole, padded);
}

static inline void string_release(Heap *heap, String *string) {
    if (--string->references)
        return;
    if (UNLIKELY(string->size_class == STRING_UNPOOLED)) {
        string_free_unpooled(heap, string);
        return;
    }
    string->next_free = heap->strings.free[string->size_class];
    heap->strings.free[string->size_class] = string;
}

// Takes `string` and returns it with padded `tail` added, in amortised constant time for each byte of the
// tail, which may be a part of the string.
String *string_append(Heap *heap, String *string, Text tail);

// Frees the pool, and returns how many strings were still allocated.
size_t strings_finish(Heap *heap);

static inline Value value_retain(Value value) {
    if (value_is_counted(value))
        ++*(ReferenceCount *)value_as_pointer(value);
    return value;
}

static inline void value_release(Heap *heap, Value value) {
    if (value_is_counted(value) && --*(ReferenceCount *)value_as_pointer(value) == 0)
        value_free(heap, value);
}

// Takes `value` and stores it, releasing what the cell held.
static inline void value_store(Heap *heap, Value *cell, Value value) {
    Value old = *cell;
    *cell = value;
    value_release(heap, old);
}
