#include "runtime/value/context.h"

#include <stdlib.h>
#include <sys/auxv.h>

// The kernel hands every process random bytes, so seeding takes no system call.
static uint64_t random_seed_bytes(void) {
    uint64_t words[2] = {0};
    const void *bytes = (const void *)getauxval(AT_RANDOM);
    if (bytes)
        memcpy(words, bytes, sizeof words);
    return words[0] ^ words[1];
}

void context_start(Context *cx, Settings settings) {
    cx->settings = settings;
    cx->heap.utf8 = settings.utf8;
    cx->heap.strings.initial_flags = settings.utf8 ? 0 : STRING_SINGLE_BYTE;
    cx->heap.hash_seed = random_seed_bytes();
    cx->heap.reporter = &cx->reporter;
    cx->heap.empty = string_allocate(&cx->heap, 0);
    cx->last_decimal_text = string_retain(cx->heap.empty);
}

size_t context_free(Context *cx) {
    string_release(&cx->heap, cx->last_decimal_text);
    string_release(&cx->heap, cx->heap.empty);
    size_t leaked = strings_finish(&cx->heap) + cx->heap.live_arrays;

    buffer_free(&cx->scratch);
    buffer_free(&cx->digits);
    for (size_t i = 0; i < COUNT_OF(cx->work); i++)
        buffer_free(&cx->work[i]);
    character_indexes_free(&cx->characters);
    sources_free(&cx->reporter.sources);
    free(cx->arguments.items);
    return leaked;
}

void context_drop_arguments(Context *cx, size_t kept) {
    while (cx->arguments.count > kept)
        value_release(&cx->heap, cx->arguments.items[--cx->arguments.count]);
}
