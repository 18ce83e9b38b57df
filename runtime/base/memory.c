#include "runtime/base/memory.h"

#include "runtime/base/compiler.h"
#include "runtime/base/exit.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { FIRST_VECTOR_CAPACITY = 8, LARGE_REQUEST = 1 << 20 };

// Allocation has no context argument, so this is the one piece of state outside the Runtime.
static _Thread_local struct {
    ExhaustionHandler handler;
    size_t until_failure; // see memory_fail_at
    size_t allowance;     // see memory_set_allowance
    unsigned *kilobytes;
} policy;

ExhaustionHandler memory_on_exhaustion(void (*function)(void *context), void *context) {
    ExhaustionHandler previous = policy.handler;
    policy.handler = (ExhaustionHandler){function, context};
    return previous;
}

void memory_set_allowance(size_t bytes, unsigned *kilobytes) {
    policy.allowance = bytes;
    policy.kilobytes = kilobytes;
}

size_t memory_fail_at(size_t ordinal) {
    size_t previous = policy.until_failure;
    policy.until_failure = ordinal;
    return previous;
}

void memory_exhausted(void) {
    if (policy.handler.function)
        policy.handler.function(policy.handler.context);
    fputs("jitawk: error: out of memory\n", stderr);
    exit_at_once(STATUS_FAILURE);
}

// The size of `count` items, never zero, so that NULL from libc always means failure.
static size_t request(size_t count, size_t size) {
    size_t total = 0;
    bool injected = UNLIKELY(policy.until_failure) && --policy.until_failure == 0;
    if (injected || __builtin_mul_overflow(count, size, &total))
        memory_exhausted();
    if (UNLIKELY(total >= LARGE_REQUEST) && policy.allowance) {
        if (total >= policy.allowance)
            memory_exhausted();
        policy.allowance -= total;
        *policy.kilobytes += (unsigned)(total >> 10);
    }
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

// Allocates a stretch of heap, advises the kernel about it, and gives back all of it that lies past the first
// boundary of a huge page. What lies before stays allocated, and is never touched.
void memory_expect_burst(void) {
#if defined(__GLIBC__) && !defined(JITAWK_SANITIZE)
    enum { BURST = 2 * HUGE_PAGE, STRETCH = BURST + HUGE_PAGE, MALLOC_HEADER = 16 };
    static _Thread_local char *skipped;
    if (skipped)
        return;
    mallopt(M_MMAP_THRESHOLD, 2 * STRETCH);
    mallopt(M_TRIM_THRESHOLD, 2 * STRETCH);
    skipped = malloc(STRETCH);
    mallopt(M_MMAP_THRESHOLD, HUGE_PAGE);
    if (!skipped)
        return;
    size_t before = HUGE_PAGE - (uintptr_t)skipped % HUGE_PAGE;
    madvise(skipped + before, BURST, MADV_HUGEPAGE);
    // NOLINTNEXTLINE(bugprone-suspicious-realloc-usage): it shrinks
    skipped = realloc(skipped, before + MALLOC_HEADER);
#endif
}

void *memory_double(void *items, size_t *capacity, size_t size) {
    size_t grown = *capacity ? *capacity * 2 : FIRST_VECTOR_CAPACITY;
    items = memory_resize(items, grown, size);
    *capacity = grown;
    return items;
}
