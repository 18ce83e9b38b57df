#include "runtime/format/expansion.h"

#include "runtime/format/decimal.h"

// A long integer has limbs of eight decimal digits. One times 2^37 or 5^15, plus a carry, fits 64 bits.
enum { LIMB_DIGITS = 8, LIMB_BASE = 100000000, TWOS_AT_ONCE = 37, FIVES_AT_ONCE = 15 };

typedef struct LongInteger {
    size_t count;
    uint32_t limbs[EXPANSION_SIZE / LIMB_DIGITS]; // the least significant first
} LongInteger;

static void multiply_add(LongInteger *integer, uint64_t factor, uint64_t carry) {
    for (size_t i = 0; i < integer->count; i++) {
        carry += integer->limbs[i] * factor;
        integer->limbs[i] = (uint32_t)(carry % LIMB_BASE);
        carry /= LIMB_BASE;
    }
    for (; carry; carry /= LIMB_BASE)
        integer->limbs[integer->count++] = (uint32_t)(carry % LIMB_BASE);
}

static void drop_last_zeroes(Expansion *expansion) {
    while (expansion->count && expansion->digits[expansion->count - 1] == '0')
        expansion->count--;
}

// The number is an integer times 2^exponent. For a negative exponent, that has the digits of the same integer
// times 5^-exponent.
void expansion_of(Expansion *expansion, double magnitude) {
    bool is_normal = magnitude >= DBL_MIN;
    int exponent = binary_exponent(magnitude) + !is_normal - FRACTION_BITS;
    LongInteger integer;
    integer.count = 0;
    multiply_add(&integer, 0, is_normal ? binary_significand(magnitude) : value_of_number(magnitude).bits);
    for (int left = exponent; left > 0; left -= TWOS_AT_ONCE)
        multiply_add(&integer, 1ULL << smaller((size_t)left, TWOS_AT_ONCE), 0);
    for (int left = -exponent; left > 0; left -= FIVES_AT_ONCE)
        multiply_add(&integer, powers_of_five[smaller((size_t)left, FIVES_AT_ONCE)], 0);

    char *out = expansion->digits;
    for (size_t i = integer.count; i-- > 0;)
        out = digits_write(out, integer.limbs[i],
                           i + 1 == integer.count ? digits_count(integer.limbs[i]) : LIMB_DIGITS);
    expansion->count = (int)(out - expansion->digits);
    expansion->point = integer.count ? expansion->count + (exponent < 0 ? exponent : 0) : 1;
    drop_last_zeroes(expansion);
}

void expansion_round(Expansion *expansion, int kept) {
    if (kept >= expansion->count)
        return;
    char *digits = expansion->digits;
    bool goes_up = kept >= 0 && digits[kept] >= '5';
    if (goes_up && digits[kept] == '5' && kept + 1 == expansion->count) // a tie
        goes_up = kept > 0 && (digits[kept - 1] - '0') % 2;
    expansion->count = kept > 0 ? kept : 0;
    if (!goes_up) {
        drop_last_zeroes(expansion);
        return;
    }
    while (expansion->count && digits[expansion->count - 1] == '9')
        expansion->count--;
    if (!expansion->count) {
        digits[expansion->count++] = '0';
        expansion->point++;
    }
    digits[expansion->count - 1]++;
}

char *expansion_write(char *out, const Expansion *expansion, int first, int count) {
    memset(out, '0', (size_t)count);
    int start = first > 0 ? first : 0;
    int end = first + count < expansion->count ? first + count : expansion->count;
    if (start < end)
        memcpy(out + (start - first), expansion->digits + start, (size_t)(end - start));
    return out + count;
}
