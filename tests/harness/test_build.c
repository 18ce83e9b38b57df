// All that jitawk-test has and jitawk has not. It lets the settings that can make a run fail be heeded.
#include "runtime/base/testing.h"

bool is_test_build(void) {
    return true;
}
