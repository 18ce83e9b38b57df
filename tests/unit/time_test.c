// strftime(), mktime() and sleep().
#include "runtime/array/element.h"
#include "runtime/builtin/time.h"
#include "runtime/lifecycle.h"
#include "runtime/value/string.h"
#include "tests/unit/check.h"
#include "tests/unit/fatal.h"

#include <math.h>

static Runtime *rt;

#define FORMATS(expected, format, seconds, utc) \
    CHECK(gives(time_format(&rt->cx, TEXT_LITERAL(format), seconds, utc), TEXT_LITERAL(expected)))
#define MAKES(seconds, date, utc) CHECK(time_make(&rt->cx, TEXT_LITERAL(date), utc) == (seconds))

static bool gives(String *found, Text expected) {
    bool equal = text_equal(string_text(found), expected);
    string_release(&rt->cx.heap, found);
    return equal;
}

static void set(Special array, Text key, Text text) {
    value_store(&rt->cx.heap, element_text(&rt->cx, special_array(&rt->cx, array), key),
                value_of_string(string_from_text(&rt->cx.heap, text)));
}

static void test_format(void) {
    FORMATS("2020-01-02 03:04:05", "%F %T", 1577934245.9, true);
    FORMATS("1969-12-31 23:59:59", "%F %T", -1, true);
    FORMATS("a\0b1970\0", "a\0b%Y\0", 0, true);
    FORMATS("AM%", "%p%", 0, true);
    FORMATS("", "", 0, true);
    FORMATS("", "%F", 1e17, true);
    FORMATS("", "%F", NAN, true);
    String *wide = time_format(&rt->cx, TEXT_LITERAL("%5000Y"), 0, true);
    CHECK(wide->length == 5000);
    string_release(&rt->cx.heap, wide);
    CHECK_FATAL("past the limit", time_format(&rt->cx, TEXT_LITERAL("%999999999Y"), 0, true));

    set(SPECIAL_PROCINFO, TEXT_LITERAL("strftime"), TEXT_LITERAL("100%%"));
    CHECK(gives(time_format_default(&rt->cx), TEXT_LITERAL("100%")));
}

static void test_make(void) {
    MAKES(1577934245, " 2020 01 02 03 04 05x", true);
    MAKES(1611889445, "2020 14 -2 3 4 5", true);
    MAKES(-315619200, "1960 1 1 0 0 0", true);
    MAKES(-1, "2020 1 2 3 4", true);
    MAKES(-1, "99999999999 1 1 1 1 1", true);
}

static void test_zone(void) {
    rt->cx.usage |= USES_ENVIRON;
    set(SPECIAL_ENVIRON, TEXT_LITERAL("TZ"), TEXT_LITERAL("EST5"));
    FORMATS("19 EST", "%H %Z", 0, false);
    FORMATS("00", "%H", 0, true);
    set(SPECIAL_ENVIRON, TEXT_LITERAL("TZ"), TEXT_LITERAL("CET-1"));
    MAKES(-3600, "1970 1 1 0 0 0", false);
}

int main(void) {
    rt = runtime_new((Settings){0});
    test_format();
    test_make();
    test_zone();
    double before = time_now_precisely();
    CHECK(time_sleep(&rt->streams, 0.02) == 0 && time_now_precisely() - before > 0.019);
    CHECK(time_sleep(&rt->streams, -1) == -1);
    CHECK(runtime_free(rt) == 0);
    return checks_finish();
}
