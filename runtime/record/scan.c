// The portable scanner, and the choice among scanners.
#include "runtime/record/scan.h"

#include <stdlib.h>

#define SCAN_TARGET
#define running_parity scan_running_parity

typedef Text ScanWindow;

static inline ScanWindow window_load(const char *bytes, size_t available) {
    return (ScanWindow){bytes, available < SCAN_WINDOW ? available : SCAN_WINDOW};
}

static inline uint64_t window_equal(ScanWindow window, char byte) {
    uint64_t mask = 0;
    for (size_t i = 0; i < window.length; i++)
        mask |= (uint64_t)(window.bytes[i] == byte) << i;
    return mask;
}

static inline uint64_t window_probe(const char *bytes, const Sought *sought) {
    Probe probe = sought->probes[0];
    uint64_t mask = 0;
    for (size_t i = 0; i < SCAN_WINDOW; i++)
        mask |= (uint64_t)((bytes[i + probe.offset] & probe.mask) == probe.value) << i;
    return mask;
}

static inline uint64_t window_in(ScanWindow window, const ByteSet *set) {
    uint64_t mask = 0;
    for (size_t i = 0; i < window.length; i++)
        mask |= (uint64_t)byte_set_has(set, window.bytes[i]) << i;
    return mask;
}

#include "runtime/base/testing.h"
#include "runtime/record/scan_kernels.inc"

const Scanner scanner_portable = KERNELS;

const Scanner *scanner_choose(void) {
    if (test_setting_is(TEST_SCANNER, "portable"))
        return &scanner_portable;
    const Scanner *wide = test_setting_is(TEST_SCANNER, "base") ? NULL : scanner_avx2();
    return wide ? wide : scanner_base();
}
