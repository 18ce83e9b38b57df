// The settings by which tests force a path or ask for checks. They come from the environment, and only this
// module reads them. To add one, add a row to testing.def.
//
// A setting that can make a run fail is heeded only by jitawk-test, which is built from the same objects as
// jitawk and is never installed.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum TestSetting {
#define TEST_SETTING(name, scope) TEST_##name,
#include "runtime/base/testing.def"
} TestSetting;

// The value, or NULL if there is none.
const char *test_setting(TestSetting setting);

bool test_setting_is(TestSetting setting, const char *value);

// `otherwise`, unless the value is a whole number.
uint64_t test_setting_number(TestSetting setting, uint64_t otherwise);

// Whether to verify the IR and LLVM's, and to look for leaks at exit.
static inline bool checking_is_on(void) {
    return test_setting_is(TEST_CHECK, "1");
}

// False, unless the executable links tests/harness/test_build.c.
bool is_test_build(void);
