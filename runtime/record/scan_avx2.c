// The scanner for x86-64 processors with 32-byte vectors and the bit instructions that came with them.
#include "runtime/record/scan.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define SCAN_TARGET __attribute__((target("avx2,bmi,bmi2,popcnt,pclmul")))

typedef unsigned char Half __attribute__((vector_size(SCAN_WINDOW / 2)));

typedef struct ScanWindow {
    Half low, high;
} ScanWindow;

SCAN_TARGET static ALWAYS_INLINE ScanWindow window_load(const char *bytes, size_t available) {
    return (ScanWindow){(Half)_mm256_loadu_si256((const void *)bytes),
                        (Half)_mm256_loadu_si256((const void *)scan_second_half(bytes, available))};
}

// One bit for each lane of a comparison's result.
SCAN_TARGET static ALWAYS_INLINE uint64_t window_mask(Half low, Half high) {
    return (uint32_t)_mm256_movemask_epi8((__m256i)low) |
           (uint64_t)(uint32_t)_mm256_movemask_epi8((__m256i)high) << sizeof(Half);
}

SCAN_TARGET static ALWAYS_INLINE uint64_t window_equal(ScanWindow window, char byte) {
    return window_mask((Half)(window.low == (unsigned char)byte), (Half)(window.high == (unsigned char)byte));
}

SCAN_TARGET static ALWAYS_INLINE uint64_t window_probe(const char *bytes, const Sought *sought) {
    ScanWindow agree = {~(Half){0}, ~(Half){0}};
#pragma GCC unroll 3
    for (size_t i = 0; i < LITERAL_PROBES; i++) {
        Probe probe = sought->probes[i];
        ScanWindow window = window_load(bytes + probe.offset, SCAN_WINDOW);
        agree.low &= (Half)((window.low & probe.mask) == probe.value);
        agree.high &= (Half)((window.high & probe.mask) == probe.value);
    }
    return window_mask(agree.low, agree.high);
}

SCAN_TARGET static ALWAYS_INLINE uint64_t window_in(ScanWindow window, const ByteSet *set) {
    ScanWindow members = {0};
    for (unsigned range = 0; range < set->range_count; range++) {
        unsigned char first = set->ranges[range].low[0], width = set->ranges[range].width[0];
        members.low |= (Half)(window.low - first <= width);
        members.high |= (Half)(window.high - first <= width);
    }
    return window_mask(members.low, members.high);
}

// Multiplying by all ones, without carries, adds each bit to every one above it.
SCAN_TARGET static ALWAYS_INLINE uint64_t running_parity(uint64_t mask) {
    return (uint64_t)_mm_cvtsi128_si64(
        _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)mask), _mm_set1_epi8(-1), 0));
}

#include "runtime/record/scan_kernels.inc"

const Scanner *scanner_avx2(void) {
    static const Scanner scanner = KERNELS;
    bool supported = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                     __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt") &&
                     __builtin_cpu_supports("pclmul");
    return supported ? &scanner : NULL;
}

#else

const Scanner *scanner_avx2(void) {
    return NULL;
}

#endif
