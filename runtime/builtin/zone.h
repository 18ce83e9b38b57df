// Converting between seconds since 1970 and the calendar, in the local time zone or in UTC.
//
// The answers are libc's. But its mktime looks at /etc/localtime on every call, and its localtime searches
// the zone's rules. So a Zone asks once for each day what the offset from UTC is, and the rest is arithmetic.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

enum { YEAR_BASE = 1900, DAYS_IN_WEEK = 7 }; // `tm_year` counts from the first

// All zeroes is the local zone.
typedef struct Zone {
    bool is_utc;
    struct ZoneDay *days; // owned: the cache, or NULL
    uint32_t edition;     // counts the changes of zone, each of which outdates the cache
    int64_t last_offset;  // of the last time that zone_seconds found
} Zone;

// Makes the local zone the one that the variable TZ would with this value, or with none if it is NULL.
// It is safe while other threads read the environment. Only one thread may call it.
// Returns the `edition` that each Zone must now have: even UTC takes its leap seconds from the local zone.
uint32_t zone_choose_local(const char *name);

// localtime_r or gmtime_r.
bool zone_calendar(Zone *zone, int64_t seconds, struct tm *calendar);

// mktime or timegm. As in glibc, a time that occurs twice takes the offset of the time asked for before it.
int64_t zone_seconds(Zone *zone, struct tm calendar);

void zone_free(Zone *zone);

static inline bool is_leap_year(int64_t year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}
