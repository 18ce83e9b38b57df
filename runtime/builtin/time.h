// The clock and the calendar. Times are seconds since 1970, and the local zone follows ENVIRON["TZ"].
// The caller owns a String that is returned.
#pragma once

#include "runtime/builtin/zone.h"
#include "runtime/stream/state.h"

// date(1)'s format, and the first value of PROCINFO["strftime"].
#define TIME_DEFAULT_FORMAT "%a %b %e %H:%M:%S %Z %Y"

typedef struct Calendar {
    Context *cx;
    Zone local, utc;
    bool has_locale; // locale_open_time has been asked for `locale`
    locale_t locale;
} Calendar;

void calendar_start(Calendar *calendar, Context *cx);
void calendar_free(Calendar *calendar);

double time_now(void); // in whole seconds
double time_now_precisely(void);

// strftime(). A time that the calendar cannot hold gives "".
String *time_format(Calendar *calendar, Text format, double seconds, bool utc);
String *time_format_default(Calendar *calendar);

// mktime() of "YYYY MM DD HH MM SS [DST]", or -1.
double time_make(Calendar *calendar, Text date, bool utc);

// strptime(): the local time that the start of `date` spells, or -1. As in gawk, a zone in it is ignored.
double time_parse(Calendar *calendar, Text date, Text format);

// Returns 0, or sets ERRNO and returns -1.
int64_t time_sleep(Streams *streams, double seconds);
