// The minimum and the maximum of two sizes.
#pragma once

#include <stddef.h>

static inline size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

static inline size_t larger(size_t left, size_t right) {
    return left > right ? left : right;
}
