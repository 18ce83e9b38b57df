#include "runtime/value/number_scale.h"

#include "runtime/value/number_digits.h"

// A power of ten is one from the coarse table times a small one, which is a power of five shifted.
enum {
    STEP = 28,
    LEAST_POWER = -13 * STEP,
    MOST_ERROR = 4, // in the last place: the coarse power is cut short, and so are three partial products
};

const uint64_t powers_of_five[FIVES_MAX + 1] = {1,
                                                5,
                                                25,
                                                125,
                                                625,
                                                3125,
                                                15625,
                                                78125,
                                                390625,
                                                1953125,
                                                9765625,
                                                48828125,
                                                244140625,
                                                1220703125,
                                                6103515625,
                                                30517578125,
                                                152587890625,
                                                762939453125,
                                                3814697265625,
                                                19073486328125,
                                                95367431640625,
                                                476837158203125,
                                                2384185791015625,
                                                11920928955078125,
                                                59604644775390625,
                                                298023223876953125,
                                                1490116119384765625,
                                                7450580596923828125};

_Static_assert(STEP == FIVES_MAX + 1, "the small powers fill the gaps between the coarse ones");

// The first 128 bits of each, rounded down.
static const struct {
    uint64_t high, low;
} coarse_powers[] = {
    {0xE1AFA13AFBD14D6DU, 0x82189C09A3A1EC21U}, // 1e-364
    {0xE3E27A444D8D98B7U, 0xFD1B1B2308169B25U}, // 1e-336
    {0xE61ACF033D1A45DFU, 0x6FB92487298E33BDU}, // 1e-308
    {0xE858AD248F5C22C9U, 0xD1B3400F8F9CFF68U}, // 1e-280
    {0xEA9C227723EE8BCBU, 0x465E15A979C1CADCU}, // 1e-252
    {0xECE53CEC4A314EBDU, 0xA4F8BF5635246428U}, // 1e-224
    {0xEF340A98172AACE4U, 0x86FB897116C87C34U}, // 1e-196
    {0xF18899B1BC3F8CA1U, 0xDC44E6C3CB279AC1U}, // 1e-168
    {0xF3E2F893DEC3F126U, 0x5A89DBA3C3EFCCFAU}, // 1e-140
    {0xF64335BCF065D37DU, 0x4D4617B5FF4A16D5U}, // 1e-112
    {0xF8A95FCF88747D94U, 0x75A44C6397CE912AU}, // 1e-84
    {0xFB158592BE068D2EU, 0xEED6E2F0F0D56712U}, // 1e-56
    {0xFD87B5F28300CA0DU, 0x8BCA9D6E188853FCU}, // 1e-28
    {0x8000000000000000U, 0x0000000000000000U}, // 1e0
    {0x813F3978F8940984U, 0x4000000000000000U}, // 1e28
    {0x82818F1281ED449FU, 0xBFF8F10E7A8921A4U}, // 1e56
    {0x83C7088E1AAB65DBU, 0x792667C6DA79E0FAU}, // 1e84
    {0x850FADC09923329EU, 0x03E2CF6BC604DDB0U}, // 1e112
    {0x865B86925B9BC5C2U, 0x0B8A2392BA45A9B2U}, // 1e140
    {0x87AA9AFF79042286U, 0x90FB44D2F05D0842U}, // 1e168
    {0x88FCF317F22241E2U, 0x441FECE3BDF81F03U}, // 1e196
    {0x8A5296FFE33CC92FU, 0x82BD6B70D99AAA6FU}, // 1e224
    {0x8BAB8EEFB6409C1AU, 0x1AD089B6C2F7548EU}, // 1e252
    {0x8D07E33455637EB2U, 0xDB0B487B6423E1E8U}, // 1e280
    {0x8E679C2F5E44FF8FU, 0x570F09EAA7EA7648U}, // 1e308
    {0x8FCAC257558EE4E6U, 0x213A4F0AA5E8A7B1U}, // 1e336
};

// The exponent of the first bit of 10^power. 217706 / 2^16 is log2(10).
static int leading_bit(int power) {
    return power * 217706 >> 16;
}

Scaled scale_by_power_of_ten(uint64_t factor, int64_t power) {
    uint64_t offset = (uint64_t)(power - LEAST_POWER);
    size_t row = offset / STEP;
    if (row >= COUNT_OF(coarse_powers))
        return (Scaled){0};
    int fine = (int)(offset % STEP);
    int coarse = (int)power - fine;

    int factor_shift = __builtin_clzll(factor);
    int fine_shift = __builtin_clzll(powers_of_five[fine]);
    Wide exact = (Wide)(factor << factor_shift) * (powers_of_five[fine] << fine_shift);
    uint64_t high = (uint64_t)(exact >> 64);
    uint64_t low = (uint64_t)exact;
    int exponent = 64 + fine - factor_shift - fine_shift;
    if (coarse == 0)
        return (Scaled){high, exponent, low != 0};

    Wide product = (Wide)high * coarse_powers[row].high + ((Wide)high * coarse_powers[row].low >> 64) +
                   ((Wide)low * coarse_powers[row].high >> 64);
    Scaled scaled = {(uint64_t)(product >> 64), exponent + leading_bit(coarse) + 1, true};
    if (LIKELY((uint64_t)product <= UINT64_MAX - MOST_ERROR))
        return scaled;
    // The error may hide a carry. It does if the true product has no more bits, as when 15 * 10^-1 is 1.5.
    bool is_exact = power < 0 && -power <= FIVES_MAX && factor % powers_of_five[-power] == 0;
    return is_exact ? (Scaled){scaled.bits + 1, scaled.exponent, false} : (Scaled){0};
}
