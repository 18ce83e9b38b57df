// Random text for tests, made of chosen pieces.
#pragma once

#include "runtime/base/buffer.h"
#include "tests/unit/check.h"

// Replaces the contents of `buffer` with fewer than `limit` of the pieces, whose list ends with NULL.
static inline Text generate_text(Buffer *buffer, const char *const *pieces, size_t limit) {
    size_t choices = 1;
    while (pieces[choices])
        choices++;
    buffer_clear(buffer);
    for (size_t count = random_below(limit); count > 0; count--) {
        const char *piece = pieces[random_below(choices)];
        buffer_append_bytes(buffer, piece, strlen(piece));
    }
    return buffer_text(buffer);
}

#define PIECES(...) ((const char *const[]){__VA_ARGS__, NULL})

// Checks that two transcripts agree, and empties them.
#define CHECK_SAME(actual, expected, input)                                                                 \
    (CHECK_THAT(text_equal(buffer_text(actual), buffer_text(expected)), "for [%.*s]\n got %.*s\n not %.*s", \
                TEXT_ARGUMENTS(input), TEXT_ARGUMENTS(buffer_text(actual)),                                 \
                TEXT_ARGUMENTS(buffer_text(expected))),                                                     \
     buffer_clear(actual), buffer_clear(expected))
