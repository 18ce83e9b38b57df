// Checked allocation. These functions never return NULL: when memory runs out they call the
// exhaustion handler, which does not return. Blocks are given back with free().
#pragma once

#include "runtime/base/compiler.h"

#include <stddef.h>

void *memory_allocate(size_t size) __attribute__((malloc, returns_nonnull));
void *memory_allocate_zeroed(size_t count, size_t size) __attribute__((malloc, returns_nonnull));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

// A NUL-terminated copy of `length` bytes.
char *memory_copy_string(const char *bytes, size_t length) __attribute__((malloc, returns_nonnull));

enum { HUGE_PAGE = 2 << 20 };

// A hint that this thread is about to fill some megabytes with small blocks. They then come from huge pages,
// where there are any, and one fault does the work of five hundred.
void memory_expect_burst(void);

void *memory_double(void *items, size_t *capacity, size_t size) __attribute__((returns_nonnull));

// Makes room for one more item in a vector that holds `count`.
static inline void *memory_grow(void *items, size_t count, size_t *capacity, size_t size) {
    return LIKELY(count < *capacity) ? items : memory_double(items, capacity, size);
}

// A growable array on the heap. All zeroes is the empty vector; free(vector.items) ends it.
#define VECTOR(Item)            \
    struct {                    \
        Item *items;            \
        size_t count, capacity; \
    }

// Walks anything that has `items` and `count`, by address. The items of an empty one may be NULL.
// NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare
#define FOR_EACH_ITEM(item, vector)                                                                          \
    for (__typeof__(*(vector).items) *item = (vector).items; item && item < (vector).items + (vector).count; \
         item++)
// NOLINTEND(bugprone-macro-parentheses)

#define VECTOR_PUSH(vector, ...)                                                                           \
    ((vector).items = (__typeof__((vector).items))memory_grow(                                             \
         (void *)(vector).items, (vector).count, &(vector).capacity, sizeof(__typeof__(*(vector).items))), \
     (vector).items[(vector).count] = (__VA_ARGS__), (void)(vector).count++)

// Pushes each item of anything that has `items` and `count`.
#define VECTOR_APPEND(vector, other)                                \
    for (size_t appended = 0; appended < (other).count; appended++) \
    VECTOR_PUSH(vector, (other).items[appended])

typedef struct ExhaustionHandler {
    void (*function)(void *context);
    void *context;
} ExhaustionHandler;

// Sets what the calling thread does when memory runs out, and returns what it did before. The default, NULL,
// prints a message and exits with 2.
ExhaustionHandler memory_on_exhaustion(void (*function)(void *context), void *context);
_Noreturn void memory_exhausted(void);

// From now on, the calling thread runs out of memory once its requests of a megabyte or more add up to
// `bytes`. Each is also added to the counter. 0 and NULL end that.
void memory_set_allowance(size_t bytes, unsigned *kilobytes);

// For tests: the calling thread's allocation number `ordinal`, counted from 1, fails; 0 means none.
// Returns what was left of the previous count.
size_t memory_fail_at(size_t ordinal);
