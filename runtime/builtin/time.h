// The clock and the calendar. Times are seconds since 1970, and the local zone follows ENVIRON["TZ"].
// The caller owns a String that is returned.
#pragma once

#include "runtime/stream/state.h"

// date(1)'s format, and the first value of PROCINFO["strftime"].
#define TIME_DEFAULT_FORMAT "%a %b %e %H:%M:%S %Z %Y"

double time_now(void); // in whole seconds
double time_now_precisely(void);

// strftime(). A time that the calendar cannot hold gives "".
String *time_format(Context *cx, Text format, double seconds, bool utc);
String *time_format_default(Context *cx);

// mktime() of "YYYY MM DD HH MM SS [DST]", or -1.
double time_make(Context *cx, Text date, bool utc);

// Returns 0, or sets ERRNO and returns -1.
int64_t time_sleep(Streams *streams, double seconds);
