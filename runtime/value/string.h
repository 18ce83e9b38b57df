// Making, sharing and freeing strings and values. See value.h for the layout and the rule of ownership.
#pragma once

#include "runtime/runtime.h"

// With a sanitizer every string comes from malloc, where its misuse is noticed.
#ifdef JITAWK_SANITIZE
enum { STRING_POOLED_CLASSES = 0 };
#else
enum { STRING_POOLED_CLASSES = STRING_SMALL_CLASSES };
#endif

String *string_allocate_fresh(Runtime *rt, size_t length);
void string_free_large(Runtime *rt, String *string);
void value_free(Runtime *rt, Value value);

static inline size_t string_small_class(size_t length) {
    return (sizeof(String) + length + STRING_SIZE_STEP - 1) / STRING_SIZE_STEP;
}

// A string whose `length` bytes the caller fills. What follows them may be read but not written.
static inline String *string_allocate(Runtime *rt, size_t length) {
    size_t size_class = string_small_class(length);
    if (UNLIKELY(size_class >= STRING_SMALL_CLASSES || !rt->strings.free[size_class]))
        return string_allocate_fresh(rt, length);
    String *string = rt->strings.free[size_class];
    rt->strings.free[size_class] = string->next_free;
    string->references = 1;
    string->flags = rt->strings.initial_flags;
    string->length = length;
    return string;
}

String *string_from_text(Runtime *rt, Text padded);
String *string_from_bytes(Runtime *rt, const char *bytes, size_t length); // needs no padding
String *string_from_c_string(Runtime *rt, const char *c_string);

static inline String *string_retain(String *string) {
    string->references++;
    return string;
}

static inline void string_release(Runtime *rt, String *string) {
    if (--string->references)
        return;
    if (UNLIKELY(string->size_class >= STRING_SMALL_CLASSES)) {
        string_free_large(rt, string);
        return;
    }
    string->next_free = rt->strings.free[string->size_class];
    rt->strings.free[string->size_class] = string;
}

// Takes `string` and returns a copy of `padded`, which may be a part of it.
static inline String *string_replace(Runtime *rt, String *string, Text padded) {
    String *copy = string_from_text(rt, padded);
    string_release(rt, string);
    return copy;
}

// Takes `string` and returns it with `tail` added: in place when nobody shares it, in amortised constant
// time. `tail` may be a part of the string.
String *string_append(Runtime *rt, String *string, Text tail);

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

static inline void value_release(Runtime *rt, Value value) {
    if (value_is_counted(value) && --*(ReferenceCount *)value_as_pointer(value) == 0)
        value_free(rt, value);
}

// Takes `value` and stores it, releasing what the cell held.
static inline void value_store(Runtime *rt, Value *cell, Value value) {
    Value old = *cell;
    *cell = value;
    value_release(rt, old);
}
