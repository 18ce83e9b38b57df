#include "runtime/builtin/time.h"
#include "runtime/stream/status.h"

#include "runtime/array/element.h"
#include "runtime/stream/output.h"
#include "runtime/value/convert.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

enum {
    YEAR_BASE = 1900,
    TIME_FIRST_ROOM = 256,
    // The most bytes of result for each byte of the format. Only a width like %9999999Y needs more.
    TIME_MAX_GROWTH = 4096,
};

static const double NANOSECONDS = 1e9; // in a second

double time_now_precisely(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / NANOSECONDS;
}

double time_now(void) {
    return floor(time_now_precisely());
}

// Puts an element of a special array, as a string, in place of the buffer's contents. False if it has none.
static bool read_setting(Context *cx, Special special, Text key, Buffer *buffer) {
    Array *array = special_array(cx, special);
    if (!element_text_exists(cx, array, key))
        return false;
    value_append(cx, buffer_clear(buffer), element_text_get(cx, array, key), SPECIAL_CONVFMT);
    return true;
}

// libc reads the zone from the process's environment, so a change to ENVIRON["TZ"] is copied there.
static void follow_zone(Context *cx) {
    if (!(cx->usage & USES_ENVIRON) || cx->settings.safe)
        return;
    Buffer *buffer = &cx->work[0];
    const char *wanted =
        read_setting(cx, SPECIAL_ENVIRON, TEXT_LITERAL("TZ"), buffer) ? buffer_c_string(buffer) : NULL;
    const char *current = getenv("TZ");
    if (wanted && current ? strcmp(wanted, current) == 0 : wanted == current)
        return;
    if (wanted ? setenv("TZ", wanted, true) : unsetenv("TZ"))
        memory_exhausted();
    tzset();
}

static locale_t time_locale(Context *cx) {
    if (!cx->has_time_locale)
        cx->time_locale = locale_open_time();
    cx->has_time_locale = true;
    return cx->time_locale;
}

// strftime returns 0 both for an empty result and for too little room. A blank at the end of `format`,
// which is dropped from the result, tells them apart.
static void append_formatted(Context *cx, Buffer *result, Buffer *format, const struct tm *calendar) {
    locale_t locale = time_locale(cx);
    buffer_append_byte(format, ' ');
    for (size_t room = TIME_FIRST_ROOM; room / TIME_MAX_GROWTH <= format->length; room *= 2) {
        char *out = buffer_reserve(result, room);
        size_t length = locale ? strftime_l(out, room, buffer_c_string(format), calendar, locale)
                               : strftime(out, room, buffer_c_string(format), calendar);
        if (length) {
            result->length += length - 1;
            return;
        }
    }
    report_fatal(&cx->reporter, "strftime: the result is past the limit of %d times the length of the format",
                 TIME_MAX_GROWTH);
}

static bool break_down(Context *cx, double seconds, bool utc, struct tm *calendar) {
    if (!isless(fabs(seconds), 0x1p63))
        return false;
    time_t whole = (time_t)seconds;
    follow_zone(cx);
    return utc ? gmtime_r(&whole, calendar) : localtime_r(&whole, calendar);
}

String *time_format(Context *cx, Text format, double seconds, bool utc) {
    struct tm calendar;
    if (!break_down(cx, seconds, utc, &calendar))
        return string_retain(cx->heap.empty);

    // libc would stop at a NUL, so it is given the parts between them.
    Buffer *result = buffer_clear(&cx->work[1]);
    for (size_t at = 0; at < format.length;) {
        Buffer *part = buffer_clear(&cx->work[0]);
        buffer_append(part, (Text){format.bytes + at, strnlen(format.bytes + at, format.length - at)});
        at += part->length;
        append_formatted(cx, result, part, &calendar);
        if (at++ < format.length)
            buffer_append_byte(result, '\0');
    }
    return string_from_text(&cx->heap, buffer_text(result));
}

String *time_format_default(Context *cx) {
    Buffer chosen = {0};
    bool has_choice = read_setting(cx, SPECIAL_PROCINFO, TEXT_LITERAL("strftime"), &chosen);
    String *string = time_format(cx, has_choice ? buffer_text(&chosen) : TEXT_LITERAL(TIME_DEFAULT_FORMAT),
                                 time_now(), false);
    buffer_free(&chosen);
    return string;
}

// Reads an integer and stores it less `base`. False if there is none, or it does not fit.
static bool read_part(const char **at, int base, int *part) {
    char *end = NULL;
    long long value = strtoll(*at, &end, 10);
    if (end == *at || value < (long long)INT_MIN + base || value > INT_MAX)
        return false;
    *at = end;
    *part = (int)(value - base);
    return true;
}

double time_make(Context *cx, Text date, bool utc) {
    Buffer *copy = buffer_clear(&cx->work[0]);
    buffer_append(copy, date);
    const char *at = buffer_c_string(copy);
    struct tm calendar = {.tm_isdst = -1};
    if (!(read_part(&at, YEAR_BASE, &calendar.tm_year) && read_part(&at, 1, &calendar.tm_mon) &&
          read_part(&at, 0, &calendar.tm_mday) && read_part(&at, 0, &calendar.tm_hour) &&
          read_part(&at, 0, &calendar.tm_min) && read_part(&at, 0, &calendar.tm_sec)))
        return -1;
    read_part(&at, 0, &calendar.tm_isdst);
    follow_zone(cx);
    return (double)(utc ? timegm(&calendar) : mktime(&calendar));
}

int64_t time_sleep(Streams *streams, double seconds) {
    output_flush_commands(streams);
    if (!isgreaterequal(seconds, 0)) {
        special_set_errno(streams->cx, EINVAL);
        return -1;
    }
    double whole = 0;
    double fraction = modf(fmin(seconds, INT32_MAX), &whole);
    struct timespec left = {(time_t)whole, (long)(fraction * NANOSECONDS)};
    while (nanosleep(&left, &left) != 0 && errno == EINTR) {
    }
    return 0;
}
