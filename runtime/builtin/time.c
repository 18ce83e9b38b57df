#include "runtime/builtin/time.h"
#include "runtime/stream/status.h"

#include "runtime/array/element.h"
#include "runtime/base/ascii.h"
#include "runtime/builtin/time_format.h"
#include "runtime/stream/output.h"
#include "runtime/value/convert.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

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
    Value value = element_text_peek(cx, special_array(cx, special), key);
    if (value_is_absent(value))
        return false;
    value_append(cx, buffer_clear(buffer), value, SPECIAL_CONVFMT);
    return true;
}

void calendar_start(Calendar *calendar, Context *cx) {
    *calendar = (Calendar){.cx = cx, .utc.is_utc = true};
}

void calendar_free(Calendar *calendar) {
    zone_free(&calendar->local);
    zone_free(&calendar->utc);
    if (calendar->locale)
        freelocale(calendar->locale);
}

// The local zone follows ENVIRON["TZ"].
static Zone *choose_zone(Calendar *calendar, bool utc) {
    Context *cx = calendar->cx;
    if ((cx->usage & USES_ENVIRON) && !cx->settings.safe) {
        Buffer *name = &cx->work[0];
        bool is_set = read_setting(cx, SPECIAL_ENVIRON, TEXT_LITERAL("TZ"), name);
        calendar->local.edition = calendar->utc.edition =
            zone_choose_local(is_set ? buffer_c_string(name) : NULL);
    }
    return utc ? &calendar->utc : &calendar->local;
}

static locale_t time_locale(Calendar *calendar) {
    if (!calendar->has_locale)
        calendar->locale = locale_open_time();
    calendar->has_locale = true;
    return calendar->locale;
}

String *time_format(Calendar *calendar, Text format, double seconds, bool utc) {
    Context *cx = calendar->cx;
    if (!isless(fabs(seconds), 0x1p63))
        return string_retain(cx->heap.empty);
    Moment moment = {.is_local = !utc, .seconds = (int64_t)seconds};
    if (!zone_calendar(choose_zone(calendar, utc), moment.seconds, &moment.calendar))
        return string_retain(cx->heap.empty);
    Buffer *result = buffer_clear(&cx->work[1]);
    if (!moment_append(result, format, &moment, time_locale(calendar), &cx->work[0]))
        report_fatal(&cx->reporter,
                     "strftime: the result is past the limit of %d times the length of the format",
                     TIME_MAX_GROWTH);
    return string_from_text(&cx->heap, buffer_text(result));
}

String *time_format_default(Calendar *calendar) {
    Buffer chosen = {0};
    bool has_choice = read_setting(calendar->cx, SPECIAL_PROCINFO, TEXT_LITERAL("strftime"), &chosen);
    String *string = time_format(
        calendar, has_choice ? buffer_text(&chosen) : TEXT_LITERAL(TIME_DEFAULT_FORMAT), time_now(), false);
    buffer_free(&chosen);
    return string;
}

// Takes an integer off the text, as strtol would, and stores it less `base`. False if there is none, or it
// does not fit.
static ALWAYS_INLINE bool take_part(Text *text, int base, int *part) {
    const char *at = text->bytes, *end = text_end(*text);
    while (at < end && (*at == ' ' || (*at >= '\t' && *at <= '\r')))
        at++;
    bool negative = at < end && *at == '-';
    at += negative || (at < end && *at == '+');
    const char *digits = at;
    int64_t value = 0;
    for (; at < end && ascii_is_digit(*at) && value <= INT_MAX; at++)
        value = value * 10 + (*at - '0');
    value = negative ? -value : value;
    if (at == digits || value < (int64_t)INT_MIN + base || value > INT_MAX)
        return false;
    *text = (Text){at, (size_t)(end - at)};
    *part = (int)(value - base);
    return true;
}

double time_make(Calendar *calendar, Text date, bool utc) {
    struct tm parts = {.tm_isdst = -1};
    if (!(take_part(&date, YEAR_BASE, &parts.tm_year) && take_part(&date, 1, &parts.tm_mon) &&
          take_part(&date, 0, &parts.tm_mday) && take_part(&date, 0, &parts.tm_hour) &&
          take_part(&date, 0, &parts.tm_min) && take_part(&date, 0, &parts.tm_sec)))
        return -1;
    take_part(&date, 0, &parts.tm_isdst);
    return (double)zone_seconds(choose_zone(calendar, utc), parts);
}

// Takes a number of exactly `width` digits off the text, and stores it less `base`.
static ALWAYS_INLINE bool take_digits(Text *text, size_t width, int least, int most, int base, int *part) {
    if (text->length < width)
        return false;
    int value = 0;
    for (size_t i = 0; i < width; i++) {
        if (!ascii_is_digit(text->bytes[i]))
            return false;
        value = value * 10 + (text->bytes[i] - '0');
    }
    *text = text_slice(*text, width, text->length);
    *part = value - base;
    return value >= least && value <= most;
}

static bool parse_numeric(Text *date, Text format, struct tm *parts);

static bool parse_conversion(Text *date, char conversion, struct tm *parts) {
    switch (conversion) {
    case 'Y': return take_digits(date, 4, 0, 9999, YEAR_BASE, &parts->tm_year);
    case 'm': return take_digits(date, 2, 1, 12, 1, &parts->tm_mon);
    case 'd': return take_digits(date, 2, 1, 31, 0, &parts->tm_mday);
    case 'H': return take_digits(date, 2, 0, 23, 0, &parts->tm_hour);
    case 'M': return take_digits(date, 2, 0, 59, 0, &parts->tm_min);
    case 'S': return take_digits(date, 2, 0, 59, 0, &parts->tm_sec);
    case 'F': return parse_numeric(date, TEXT_LITERAL("%Y-%m-%d"), parts);
    case 'T': return parse_numeric(date, TEXT_LITERAL("%H:%M:%S"), parts);
    default: return false;
    }
}

// strptime for numbers of full width and the bytes between them, as in ISO 8601. False leaves it to libc.
static bool parse_numeric(Text *date, Text format, struct tm *parts) {
    for (size_t at = 0; at < format.length; at++) {
        char byte = format.bytes[at];
        if (byte == '%') {
            if (++at == format.length || !parse_conversion(date, format.bytes[at], parts))
                return false;
        } else if (byte && date->length && date->bytes[0] == byte) {
            *date = text_slice(*date, 1, date->length);
        } else {
            return false;
        }
    }
    return true;
}

static const char *c_string_in(Buffer *room, Text text) {
    buffer_append(buffer_clear(room), text);
    return buffer_c_string(room);
}

double time_parse(Calendar *calendar, Text date, Text format) {
    Zone *zone = choose_zone(calendar, false);
    struct tm parts = {.tm_isdst = -1};
    if (parse_numeric(&(Text){date.bytes, date.length}, format, &parts))
        return (double)zone_seconds(zone, parts);

    parts = (struct tm){.tm_isdst = -1};
    const char *subject = c_string_in(&calendar->cx->work[0], date),
               *pattern = c_string_in(&calendar->cx->work[1], format);
    locale_t locale = time_locale(calendar);
    bool fits = locale ? strptime_l(subject, pattern, &parts, locale) : strptime(subject, pattern, &parts);
    return fits ? (double)zone_seconds(zone, parts) : -1;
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
