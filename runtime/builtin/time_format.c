#include "runtime/builtin/time_format.h"

#include "runtime/base/ascii.h"
#include "runtime/builtin/zone.h"

enum {
    FIRST_ROOM = 256, // for one conversion by libc
    MOST_DIGITS = 20,
    THURSDAY = 3, // counting from Monday
};

// With zeroes in front, up to `width` digits. Returns true, for its callers to pass on.
static bool append_number(Buffer *result, int64_t number, size_t width) {
    char *start = buffer_reserve(result, MOST_DIGITS);
    size_t length = 1;
    for (int64_t rest = number; rest >= 10; rest /= 10)
        length++;
    length = length > width ? length : width;
    for (size_t i = length; i--; number /= 10)
        start[i] = (char)('0' + number % 10);
    result->length += length;
    return true;
}

// Three numbers of at least two digits.
static bool append_triple(Buffer *result, const int numbers[3], char separator) {
    for (size_t i = 0; i < 3; i++) {
        if (i)
            buffer_append_byte(result, separator);
        append_number(result, numbers[i], 2);
    }
    return true;
}

static int days_in_year(int year) {
    return 365 + is_leap_year(year);
}

// A week of ISO 8601 belongs to the year of its Thursday.
static bool append_week_part(Buffer *result, const struct tm *calendar, bool wants_year) {
    int year = calendar->tm_year + YEAR_BASE;
    int thursday = calendar->tm_yday - (calendar->tm_wday + DAYS_IN_WEEK - 1) % DAYS_IN_WEEK + THURSDAY;
    if (thursday < 0)
        thursday += days_in_year(--year);
    else if (thursday >= days_in_year(year))
        thursday -= days_in_year(year++);
    return append_number(result, wants_year ? year : thursday / DAYS_IN_WEEK + 1, 2);
}

// A conversion with no flags. False if it is left to libc, as are years of fewer than four digits.
static bool append_numeric(Buffer *result, char conversion, const Moment *moment) {
    const struct tm *calendar = &moment->calendar;
    if (conversion == 's')
        return moment->is_local && moment->seconds >= 0 && append_number(result, moment->seconds, 1);
    if (calendar->tm_year <= 1000 - YEAR_BASE || calendar->tm_year >= 9999 - YEAR_BASE)
        return false;
    int year = calendar->tm_year + YEAR_BASE, month = calendar->tm_mon + 1;
    switch (conversion) {
    case 'Y': return append_number(result, year, 4);
    case 'y': return append_number(result, year % 100, 2);
    case 'm': return append_number(result, month, 2);
    case 'd': return append_number(result, calendar->tm_mday, 2);
    case 'j': return append_number(result, calendar->tm_yday + 1, 3);
    case 'H': return append_number(result, calendar->tm_hour, 2);
    case 'M': return append_number(result, calendar->tm_min, 2);
    case 'S': return append_number(result, calendar->tm_sec, 2);
    case 'F': return append_triple(result, (int[]){year, month, calendar->tm_mday}, '-');
    case 'T':
        return append_triple(result, (int[]){calendar->tm_hour, calendar->tm_min, calendar->tm_sec}, ':');
    case 'G':
    case 'V': return append_week_part(result, calendar, conversion == 'G');
    default: return false;
    }
}

// conversion: '%' flag* width? ('E' | 'O')? letter
// It stops short at a NUL, or at the end of the format.
static size_t conversion_length(Text rest) {
    size_t at = 1;
    while (at < rest.length && rest.bytes[at] && strchr("_-0^#", rest.bytes[at]))
        at++;
    while (at < rest.length && ascii_is_digit(rest.bytes[at]))
        at++;
    at += at < rest.length && (rest.bytes[at] == 'E' || rest.bytes[at] == 'O');
    return at + (at < rest.length && rest.bytes[at]);
}

// strftime returns 0 both for an empty result and for too little room. A blank at the end of `conversion`,
// which is dropped from the result, tells them apart.
static bool append_by_libc(Buffer *result, Buffer *conversion, const Moment *moment, locale_t locale,
                           size_t limit) {
    buffer_append_byte(conversion, ' ');
    const char *format = buffer_c_string(conversion);
    for (size_t room = FIRST_ROOM; room <= limit; room *= 2) {
        char *out = buffer_reserve(result, room);
        size_t length = locale ? strftime_l(out, room, format, &moment->calendar, locale)
                               : strftime(out, room, format, &moment->calendar);
        if (length) {
            result->length += length - 1;
            return true;
        }
    }
    return false;
}

bool moment_append(Buffer *result, Text format, const Moment *moment, locale_t locale, Buffer *room) {
    for (size_t at = 0; at < format.length;) {
        if (format.bytes[at] != '%') {
            buffer_append_byte(result, format.bytes[at++]);
        } else if (at + 1 < format.length && append_numeric(result, format.bytes[at + 1], moment)) {
            at += 2;
        } else {
            size_t length = conversion_length(text_slice(format, at, format.length));
            buffer_append(buffer_clear(room), text_slice(format, at, at + length));
            if (!append_by_libc(result, room, moment, locale, (format.length + 2) * TIME_MAX_GROWTH))
                return false;
            at += length;
        }
    }
    return true;
}
