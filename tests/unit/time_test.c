// strftime(), mktime(), strptime() and sleep(); and that the first three answer as libc does.
#include "runtime/array/element.h"
#include "runtime/base/arena.h"
#include "runtime/builtin/time.h"
#include "runtime/lifecycle.h"
#include "runtime/value/string.h"
#include "tests/unit/check.h"
#include "tests/unit/fatal.h"

#include <math.h>
#include <stdlib.h>

static Runtime *rt;
static Arena arena;

#define FORMATS(expected, format, seconds, utc) \
    CHECK(gives(time_format(&rt->calendar, TEXT_LITERAL(format), seconds, utc), TEXT_LITERAL(expected)))
#define MAKES(seconds, date, utc) CHECK(time_make(&rt->calendar, TEXT_LITERAL(date), utc) == (seconds))

static bool gives(String *found, Text expected) {
    bool equal = text_equal(string_text(found), expected);
    string_release(&rt->cx.heap, found);
    return equal;
}

static void set(Special array, Text key, Text text) {
    cell_assign(&rt->cx.heap, element_text(&rt->cx, special_array(&rt->cx, array), key),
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
    String *wide = time_format(&rt->calendar, TEXT_LITERAL("%5000Y"), 0, true);
    CHECK(wide->length == 5000);
    string_release(&rt->cx.heap, wide);
    CHECK_FATAL("past the limit", time_format(&rt->calendar, TEXT_LITERAL("%999999999Y"), 0, true));

    set(SPECIAL_PROCINFO, TEXT_LITERAL("strftime"), TEXT_LITERAL("100%%"));
    CHECK(gives(time_format_default(&rt->calendar), TEXT_LITERAL("100%")));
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

static void check_formats(time_t seconds, bool utc) {
    static const char format[] = "%Y %y %m %d %j %H %M %S|%F %T|%G %V|%u %Z %z %b %%Y %_5d %-m %Ey %q %";
    struct tm parts;
    (utc ? gmtime_r : localtime_r)(&seconds, &parts);
    char expected[200];
    Buffer padded = {0};
    buffer_printf(&padded, "%s", format);
    strftime(expected, sizeof expected, padded.bytes, &parts);
    CHECK_THAT(
        gives(time_format(&rt->calendar, buffer_text(&padded), (double)seconds, utc), text_of(expected)),
        "%lld should be %s", (long long)seconds, expected);
    buffer_free(&padded);
}

// Both remember the offset of the time before, so each is first asked for the same one.
static void check_seconds(struct tm parts, bool utc) {
    mktime(&(struct tm){
        .tm_year = parts.tm_year, .tm_mon = parts.tm_min % 12, .tm_mday = 12, .tm_hour = 12, .tm_isdst = -1});
    Buffer date = {0};
    buffer_printf(&date, "%d %d 12 12 0 0", parts.tm_year + YEAR_BASE, parts.tm_min % 12 + 1);
    time_make(&rt->calendar, buffer_text(&date), false);

    buffer_printf(buffer_clear(&date), "%d %d %d %d %d %d %d", parts.tm_year + YEAR_BASE, parts.tm_mon + 1,
                  parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec, parts.tm_isdst);
    double found = time_make(&rt->calendar, buffer_text(&date), utc);
    CHECK_THAT(found == (double)(utc ? timegm : mktime)(&parts), "%s in %s", date.bytes, getenv("TZ"));
    buffer_free(&date);
}

static void check_time(time_t seconds) {
    bool utc = random() % 8 == 0;
    check_formats(seconds, utc);
    struct tm parts;
    gmtime_r(&seconds, &parts);
    parts.tm_isdst = random() % 4 ? -1 : (int)(random() % 2);
    int *strays[] = {&parts.tm_mon, &parts.tm_mday, &parts.tm_hour, &parts.tm_sec};
    if (random() % 4 == 0)
        *strays[random() % 4] += (int)(random() % 10000) - 5000;
    check_seconds(parts, utc);
}

// A zone whose file is not installed is UTC to both.
static void test_against_libc(void) {
    static const char *const zones[] = {
        "EST5EDT,M3.2.0,M11.1.0", "Europe/Dublin", "Australia/Lord_Howe", "Pacific/Apia", "Africa/Casablanca",
        "right/Europe/Paris",     "UTC0"};
    enum { HOUR = 3600, DAY = 24 * HOUR, YEAR_2011 = 1293840000 };
    for (size_t i = 0; i < COUNT_OF(zones); i++) {
        set(SPECIAL_ENVIRON, TEXT_LITERAL("TZ"), arena_copy_text(&arena, text_of(zones[i])));
        MAKES(0, "1970 1 1 0 0 0", true);
        for (time_t day = YEAR_2011; day < YEAR_2011 + 2 * 366 * DAY; day += DAY) {
            struct tm before, after;
            bool changes = localtime_r(&(time_t){day - DAY}, &before)->tm_gmtoff !=
                           localtime_r(&(time_t){day + 2 * (time_t)DAY}, &after)->tm_gmtoff;
            for (time_t at = day; at < day + DAY; at += changes ? HOUR / 6 + 60 : DAY)
                check_time(at);
        }
        for (int bits = 28; bits <= 50; bits++)
            for (int n = 0; n < 20; n++)
                check_time((((time_t)random() << 31 | random()) >> (62 - bits)) - ((time_t)1 << (bits - 1)));
    }
}

// Each date is a good one with one byte changed.
static void test_parse_against_libc(void) {
    static const char *const formats[] = {"%FT%T", "%Y-%m-%dT%H:%M:%S%z", "%Y-%m-%d", "%F %T",
                                          "%Y-%m-%dT%H:%M %"};
    for (int n = 0; n < 4000; n++) {
        char date[] = "2021-11-24T15:26:37+01:00";
        date[random() % (long)strlen(date)] = "0123456789 -T"[random() % 13];
        const char *format = formats[random() % (long)COUNT_OF(formats)];
        struct tm parts = {.tm_isdst = -1};
        double expected = strptime(date, format, &parts) ? (double)mktime(&parts) : -1;
        CHECK_THAT(time_parse(&rt->calendar, arena_copy_text(&arena, text_of(date)),
                              arena_copy_text(&arena, text_of(format))) == expected,
                   "%s as %s", date, format);
    }
}

int main(void) {
    rt = runtime_new((Settings){0});
    test_format();
    test_make();
    test_zone();
    test_against_libc();
    test_parse_against_libc();
    arena_free(&arena);
    double before = time_now_precisely();
    CHECK(time_sleep(&rt->streams, 0.02) == 0 && time_now_precisely() - before > 0.019);
    CHECK(time_sleep(&rt->streams, -1) == -1);
    CHECK(runtime_free(rt) == 0);
    return checks_finish();
}
