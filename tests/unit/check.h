// What the unit tests share: checks that count, a seeded generator, and the closing line.
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { FAILURES_SHOWN = 20 };

static long checks_passed, checks_failed;
static uint64_t random_state = 0x9E3779B97F4A7C15U;

__attribute__((format(printf, 4, 5))) static inline bool check_at(const char *file, int line, bool holds,
                                                                  const char *format, ...) {
    if (holds) {
        checks_passed++;
    } else if (checks_failed++ < FAILURES_SHOWN) {
        va_list arguments;
        va_start(arguments, format);
        fprintf(stderr, "%s:%d: ", file, line);
        vfprintf(stderr, format, arguments);
        fputc('\n', stderr);
        va_end(arguments);
    }
    return holds;
}

#define CHECK(condition) check_at(__FILE__, __LINE__, (condition), "%s", #condition)
#define CHECK_THAT(condition, ...) check_at(__FILE__, __LINE__, (condition), __VA_ARGS__)

static inline uint64_t random_bits(void) {
    random_state ^= random_state << 13;
    random_state ^= random_state >> 7;
    random_state ^= random_state << 17;
    return random_state;
}

static inline uint64_t random_below(uint64_t limit) {
    return (random_bits() >> 8) % limit;
}

// What main returns.
static inline int checks_finish(void) {
    printf("%ld checks passed, %ld failed\n", checks_passed, checks_failed);
    return checks_failed || !checks_passed;
}
