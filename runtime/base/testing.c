#include "runtime/base/testing.h"

#include "runtime/base/ascii.h"

#include <stdlib.h>
#include <string.h>

typedef enum Scope { ANY_BUILD, TEST_BUILD } Scope;

static const struct {
    const char *variable;
    Scope scope;
} settings[] = {
#define TEST_SETTING(name, scope) {"JITAWK_" #name, scope},
#include "runtime/base/testing.def"
};

__attribute__((weak)) bool is_test_build(void) {
    return false;
}

const char *test_setting(TestSetting setting) {
    return settings[setting].scope == ANY_BUILD || is_test_build() ? getenv(settings[setting].variable)
                                                                   : NULL;
}

bool test_setting_is(TestSetting setting, const char *value) {
    const char *found = test_setting(setting);
    return found && strcmp(found, value) == 0;
}

uint64_t test_setting_number(TestSetting setting, uint64_t otherwise) {
    const char *text = test_setting(setting);
    if (!text || !ascii_is_digit(*text))
        return otherwise;
    char *end = NULL;
    uint64_t number = strtoull(text, &end, 10);
    return *end ? otherwise : number;
}
