// Making, sharing and freeing strings and values. See value.h for the layout and the rule of ownership.
#pragma once

#include "runtime/value/heap.h"

// With a sanitizer every string comes from malloc, where its misuse is noticed.
#ifdef JITAWK_SANITIZE
enum { STRING_POOLED_CLASSES = 0 };
#else
enum { STRING_POOLED_CLASSES = STRING_SMALL_CLASSES };
#endif

String *string_allocate_fresh(Heap *heap, size_t length);
void string_free_large(Heap *heap, String *string);
void value_free(Heap *heap, Value value);

static inline size_t string_small_class(size_t length) {
    return (sizeof(String) + length + STRING_SIZE_STEP - 1) / STRING_SIZE_STEP;
}

// A string whose `length` bytes the caller fills. What follows them may be read but not written.
static inline String *string_allocate(Heap *heap, size_t length) {
    size_t size_class = string_small_class(length);
    if (UNLIKELY(size_class >= STRING_SMALL_CLASSES || !heap->strings.free[size_class]))
        return string_allocate_fresh(heap, length);
    String *string = heap->strings.free[size_class];
    heap->strings.free[size_class] = string->next_free;
    string->references = 1;
    string->flags = heap->strings.initial_flags;
    string->length = length;
    return string;
}

String *string_from_text(Heap *heap, Text padded);
String *string_from_bytes(Heap *heap, const char *bytes, size_t length); // needs no padding
String *string_from_c_string(Heap *heap, const char *c_string);

static inline String *string_retain(String *string) {
    string->references++;
    return string;
}

static inline void string_release(Heap *heap, String *string) {
    if (--string->references)
        return;
    if (UNLIKELY(string->size_class >= STRING_SMALL_CLASSES)) {
        string_free_large(heap, string);
        return;
    }
    string->next_free = heap->strings.free[string->size_class];
    heap->strings.free[string->size_class] = string;
}

// Takes `string` and returns a copy of `padded`, which may be a part of it.
static inline String *string_replace(Heap *heap, String *string, Text padded) {
    String *copy = string_from_text(heap, padded);
    string_release(heap, string);
    return copy;
}

// Takes `string` and returns it with `tail` added: in place when nobody shares it, in amortised constant
// time. `tail` may be a part of the string.
String *string_append(Heap *heap, String *string, Text tail);

// Whether string_shrink can reduce the string to `part` of itself: nobody shares it, and enough of its memory
// would stay in use.
bool string_can_shrink(const String *string, Text part);

// Takes `string` and returns it reduced to `part`, whose bytes stay where they are.
String *string_shrink(String *string, Text part);

// How many strings are allocated now, for the leak check.
size_t string_pool_live(const StringPool *pool);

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
