// Multiplying by any power of ten, which is the hard step both in reading a number and in printing one.
//
// The method is that of Eisel and Lemire's parser and of Ryu: multiply by the first 128 bits of the power.
// That settles the first 64 bits of the product, unless those after them are nearly all ones.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// The number `bits` * 2^exponent, or a little more if it is inexact: less than one unit of `bits` more.
typedef struct Scaled {
    uint64_t bits; // at least 2^61, or 0 for a product that could not be settled
    int exponent;
    bool is_inexact;
} Scaled;

// factor * 10^power. The factor is not 0. Only a power too far out for any double, or about one product in
// 2^62, is not settled.
Scaled scale_by_power_of_ten(uint64_t factor, int64_t power);
