// The scanner for the 16-byte vectors that every x86-64 and AArch64 processor has.
#include "runtime/record/scan.h"

#if defined(__SSE2__) || (defined(__aarch64__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

#define SCAN_TARGET
#define running_parity scan_running_parity

enum { BLOCKS = SCAN_WINDOW / BYTE_BLOCK };

typedef struct ScanWindow {
    ByteBlock blocks[BLOCKS];
} ScanWindow;

#if defined(__SSE2__)

// One bit for each lane of a comparison's result.
static ALWAYS_INLINE uint64_t window_mask(ScanWindow lanes) {
    uint32_t low = byte_block_mask(lanes.blocks[0]) | byte_block_mask(lanes.blocks[1]) << BYTE_BLOCK;
    uint32_t high = byte_block_mask(lanes.blocks[2]) | byte_block_mask(lanes.blocks[3]) << BYTE_BLOCK;
    return low | (uint64_t)high << 2 * BYTE_BLOCK;
}

#else
#include <arm_neon.h>

// NEON has no instruction for this: each lane keeps its own bit, and pairwise sums gather them.
static ALWAYS_INLINE uint64_t window_mask(ScanWindow lanes) {
    const ByteBlock bits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t low = vpaddq_u8((uint8x16_t)(lanes.blocks[0] & bits), (uint8x16_t)(lanes.blocks[1] & bits));
    uint8x16_t high = vpaddq_u8((uint8x16_t)(lanes.blocks[2] & bits), (uint8x16_t)(lanes.blocks[3] & bits));
    uint8x16_t all = vpaddq_u8(low, high);
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(all, all)), 0);
}

#endif

static ALWAYS_INLINE ScanWindow window_load(const char *bytes, size_t available) {
    const char *rest = scan_second_half(bytes, available);
    return (ScanWindow){{byte_block_load(bytes), byte_block_load(bytes + BYTE_BLOCK), byte_block_load(rest),
                         byte_block_load(rest + BYTE_BLOCK)}};
}

static ALWAYS_INLINE uint64_t window_equal(ScanWindow window, char byte) {
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCKS; i++)
        window.blocks[i] = (ByteBlock)(window.blocks[i] == (unsigned char)byte);
    return window_mask(window);
}

static ALWAYS_INLINE uint64_t window_probe(const char *bytes, const Sought *sought) {
    ScanWindow agree;
#pragma GCC unroll 4
    for (size_t block = 0; block < BLOCKS; block++) {
        agree.blocks[block] = ~(ByteBlock){0};
#pragma GCC unroll 3
        for (size_t i = 0; i < LITERAL_PROBES; i++) {
            Probe probe = sought->probes[i];
            ByteBlock lanes = byte_block_load(bytes + block * BYTE_BLOCK + probe.offset);
            agree.blocks[block] &= (ByteBlock)((lanes & probe.mask) == probe.value);
        }
    }
    return window_mask(agree);
}

static ALWAYS_INLINE uint64_t window_in(ScanWindow window, const ByteSet *set) {
    ScanWindow members = {0};
    for (unsigned range = 0; range < set->range_count; range++) {
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCKS; i++)
            members.blocks[i] |=
                (ByteBlock)(window.blocks[i] - set->ranges[range].low <= set->ranges[range].width);
    }
    return window_mask(members);
}

#include "runtime/record/scan_kernels.inc"

const Scanner *scanner_base(void) {
    static const Scanner scanner = KERNELS;
    return &scanner;
}

#else

const Scanner *scanner_base(void) {
    return &scanner_portable;
}

#endif
