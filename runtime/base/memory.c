#include "runtime/base/memory.h"

#include "runtime/base/compiler.h"
#include "runtime/base/exit.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_VECTOR_CAPACITY = 8 };

// Allocation has no context argument, so this is the one piece of state outside the Runtime.
static _Thread_local struct {
    void (*handler)(void *context);
    void *context;
    size_t until_failure;
} policy;

void memory_on_exhaustion(void (*handler)(void *context), void *context) {
    policy.handler = handler;
    policy.context = context;
}

void memory_fail_at(size_t ordinal) {
    policy.until_failure = ordinal;
}

void memory_exhausted(void) {
    if (policy.handler)
        policy.handler(policy.context);
    fputs("jitawk: error: out of memory\n", stderr);
    exit_at_once(STATUS_FAILURE);
}

// The size of `count` items, never zero, so that NULL from libc always means failure.
static size_t request(size_t count, size_t size) {
    size_t total = 0;
    bool injected = UNLIKELY(policy.until_failure) && --policy.until_failure == 0;
    if (injected || __builtin_mul_overflow(count, size, &total))
        memory_exhausted();
    return total ? total : 1;
}

static void *checked(void *block) {
    if (UNLIKELY(!block))
        memory_exhausted();
    return block;
}

void *memory_allocate(size_t size) {
    return checked(malloc(request(1, size)));
}

void *memory_allocate_zeroed(size_t count, size_t size) {
    return checked(calloc(1, request(count, size)));
}

void *memory_resize(void *block, size_t count, size_t size) {
    return checked(realloc(block, request(count, size)));
}

char *memory_copy_string(const char *bytes, size_t length) {
    char *copy = memory_allocate(length + 1);
    if (length)
        memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

void *memory_grow(void *items, size_t count, size_t *capacity, size_t size) {
    if (LIKELY(count < *capacity))
        return items;
    size_t grown = *capacity ? *capacity * 2 : FIRST_VECTOR_CAPACITY;
    items = memory_resize(items, grown, size);
    *capacity = grown;
    return items;
}
