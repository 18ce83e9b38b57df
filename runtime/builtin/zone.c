#include "runtime/builtin/zone.h"

#include "runtime/base/memory.h"
#include "runtime/base/text.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    MINUTE = 60,
    HOUR = 60 * MINUTE,
    DAY = 24 * HOUR,
    MONTHS = 12,

    CACHED_DAYS = 4096, // eleven years, so that dates in any order seldom collide

    // To find the offset of summer time in winter, or the reverse, glibc looks both ways in steps of this
    // size.
    SEASON_STEP = 7 * DAY - HOUR,
    MOST_SEASON_STEPS = 52,
};

// Beyond about a million years, where results may overflow, everything is left to libc.
static const int64_t ORDINARY_SECONDS = (int64_t)1 << 45;

// The Gregorian calendar. Its arithmetic counts years from March, so that a leap day comes last.

enum {
    DAYS_IN_YEAR = 365,
    DAYS_IN_4_YEARS = 4 * DAYS_IN_YEAR + 1,
    DAYS_IN_400_YEARS = 100 * DAYS_IN_4_YEARS - 3,
    DAYS_IN_5_MONTHS = 153,    // from March, and again from August
    DAYS_BEFORE_MARCH = 59,    // in a common year
    DAYS_BEFORE_1970 = 719468, // from March of the year 0
    MARCH = 2,
    THURSDAY = 4, // the first day of 1970
};

static int64_t floor_divide(int64_t dividend, int64_t divisor) {
    return dividend / divisor - (dividend % divisor < 0);
}

// What the calendar would be in seconds if it were UTC's. Each part may be out of its range.
static int64_t wall_seconds(const struct tm *calendar) {
    int64_t months = ((int64_t)calendar->tm_year + YEAR_BASE) * MONTHS + calendar->tm_mon - MARCH;
    int64_t year = floor_divide(months, MONTHS), month = months - year * MONTHS;
    int64_t days = year * DAYS_IN_YEAR + floor_divide(year, 4) - floor_divide(year, 100) +
                   floor_divide(year, 400) + (month * DAYS_IN_5_MONTHS + 2) / 5 + calendar->tm_mday - 1 -
                   DAYS_BEFORE_1970;
    return days * DAY + (int64_t)calendar->tm_hour * HOUR + (int64_t)calendar->tm_min * MINUTE +
           calendar->tm_sec;
}

// The reverse.
static void wall_calendar(int64_t seconds, struct tm *calendar) {
    int64_t days = floor_divide(seconds, DAY);
    int second = (int)(seconds - days * DAY);
    calendar->tm_hour = second / HOUR;
    calendar->tm_min = second % HOUR / MINUTE;
    calendar->tm_sec = second % MINUTE;
    calendar->tm_wday = (int)(days + THURSDAY - floor_divide(days + THURSDAY, DAYS_IN_WEEK) * DAYS_IN_WEEK);

    // In quarters of a day, every century is as long as the next, and so is every year of a century.
    int64_t quarters = 4 * (days + DAYS_BEFORE_1970) + 3;
    int64_t century = floor_divide(quarters, DAYS_IN_400_YEARS);
    int in_century = (int)(quarters - century * DAYS_IN_400_YEARS) | 3;
    int64_t year = century * 100 + in_century / DAYS_IN_4_YEARS;
    int day = in_century % DAYS_IN_4_YEARS / 4, month = (5 * day + 2) / DAYS_IN_5_MONTHS;
    bool next_year = month + MARCH >= MONTHS;
    calendar->tm_mday = day - (month * DAYS_IN_5_MONTHS + 2) / 5 + 1;
    calendar->tm_mon = (month + MARCH) % MONTHS;
    calendar->tm_year = (int)(year + next_year - YEAR_BASE);
    calendar->tm_yday = day + DAYS_BEFORE_MARCH + (next_year ? -DAYS_IN_YEAR : is_leap_year(year));
}

// Offsets

// What a zone's clocks are set to at some moment.
typedef struct ClockSetting {
    const char *name; // such as "CEST", which libc keeps for good; NULL if libc must do all the work
    int offset;       // seconds ahead of UTC
    int is_summer;
} ClockSetting;

// A day of UTC. No zone changes its clocks and changes them back within one.
typedef struct ZoneDay {
    int32_t number;       // from 1970
    uint32_t edition;     // the zone's, plus 1
    ClockSetting setting; // with no name if it changes on this day
} ZoneDay;

static bool ask_libc(const Zone *zone, time_t seconds, struct tm *calendar) {
    return (zone->is_utc ? gmtime_r : localtime_r)(&seconds, calendar);
}

// In a zone that counts leap seconds, the offset does not tell the time.
static ClockSetting find_setting(const Zone *zone, int64_t seconds) {
    struct tm calendar;
    if (!ask_libc(zone, seconds, &calendar) || wall_seconds(&calendar) != seconds + calendar.tm_gmtoff ||
        calendar.tm_sec == MINUTE)
        return (ClockSetting){NULL};
    return (ClockSetting){calendar.tm_zone, (int)calendar.tm_gmtoff, calendar.tm_isdst};
}

static NOINLINE ZoneDay examine_day(const Zone *zone, int32_t number) {
    ClockSetting first = find_setting(zone, (int64_t)number * DAY),
                 last = find_setting(zone, (int64_t)number * DAY + DAY - 1);
    bool steady = first.name == last.name && first.offset == last.offset && first.is_summer == last.is_summer;
    return (ZoneDay){number, zone->edition + 1, steady ? first : (ClockSetting){NULL}};
}

static ClockSetting setting_at(Zone *zone, int64_t seconds) {
    if (seconds < -ORDINARY_SECONDS || seconds > ORDINARY_SECONDS)
        return (ClockSetting){NULL};
    if (!zone->days)
        zone->days = memory_allocate_zeroed(CACHED_DAYS, sizeof *zone->days);
    int32_t number = (int32_t)floor_divide(seconds, DAY);
    ZoneDay *day = &zone->days[(uint32_t)number % CACHED_DAYS];
    if (day->number != number || day->edition != zone->edition + 1)
        *day = examine_day(zone, number);
    return day->setting.name ? day->setting : find_setting(zone, seconds);
}

bool zone_calendar(Zone *zone, int64_t seconds, struct tm *calendar) {
    ClockSetting setting = setting_at(zone, seconds);
    if (!setting.name)
        return ask_libc(zone, seconds, calendar);
    wall_calendar(seconds + setting.offset, calendar);
    calendar->tm_zone = setting.name;
    calendar->tm_gmtoff = setting.offset;
    calendar->tm_isdst = setting.is_summer;
    return true;
}

static ClockSetting nearest_in_season(Zone *zone, int64_t seconds, bool summer) {
    for (int64_t i = 2; i < 2 * (int64_t)MOST_SEASON_STEPS; i++) {
        ClockSetting setting = setting_at(zone, seconds + (i % 2 ? i / 2 : -i / 2) * SEASON_STEP);
        if (!setting.name || !setting.is_summer == !summer)
            return setting;
    }
    return (ClockSetting){NULL};
}

// The setting under which the clocks show `wall`. It has no name if they skip that time.
static ClockSetting setting_for_wall(Zone *zone, int64_t wall, int is_summer) {
    ClockSetting setting = setting_at(zone, wall - zone->last_offset);
    int offset = setting.offset;
    if (offset != zone->last_offset)
        setting = setting_at(zone, wall - offset);
    if (!setting.name || setting.offset != offset)
        return (ClockSetting){NULL};
    return is_summer < 0 || !is_summer == !setting.is_summer
               ? setting
               : nearest_in_season(zone, wall - offset, is_summer);
}

// Seconds beyond the minute are added afterwards, so they take no notice of a change of the clocks.
int64_t zone_seconds(Zone *zone, struct tm calendar) {
    int64_t wall = wall_seconds(&calendar);
    int64_t excess = calendar.tm_sec < 0        ? calendar.tm_sec
                     : calendar.tm_sec < MINUTE ? 0
                                                : calendar.tm_sec - (MINUTE - 1);
    ClockSetting setting = setting_for_wall(zone, wall - excess, zone->is_utc ? 0 : calendar.tm_isdst);
    int64_t seconds = setting.name ? wall - setting.offset : (zone->is_utc ? timegm : mktime)(&calendar);
    if (setting.name || seconds != -1)
        zone->last_offset = wall - seconds;
    return seconds;
}

void zone_free(Zone *zone) {
    free(zone->days);
}

// Choosing the local zone. libc reads it from the environment, and setenv may free memory that another thread
// is reading. So each zone gets a whole environment of its own, which is never changed or freed.

typedef struct Environment {
    struct Environment *next;
    const char *zone; // TZ's value, or NULL
    char *entries[];
} Environment;

static bool is_same_name(const char *left, const char *right) {
    return left && right ? strcmp(left, right) == 0 : left == right;
}

static Environment *new_environment(const char *zone, Environment *next) {
    static const char prefix[] = "TZ=";
    size_t count = 0;
    while (environ && environ[count])
        count++;
    size_t entries_size = (count + 2) * sizeof(char *);
    Environment *made =
        memory_allocate_zeroed(1, sizeof *made + entries_size + sizeof prefix + (zone ? strlen(zone) : 0));
    made->next = next;
    char **end = made->entries;
    for (size_t i = 0; i < count; i++)
        if (!text_starts_with(text_of(environ[i]), prefix))
            *end++ = environ[i];
    if (zone) {
        *end = (char *)made->entries + entries_size;
        made->zone = memcpy(stpcpy(*end, prefix), zone, strlen(zone) + 1);
    }
    return made;
}

uint32_t zone_choose_local(const char *name) {
    static uint32_t edition;
    static Environment *all, *current;
    if (current && is_same_name(name, current->zone))
        return edition;
    for (current = all; current && !is_same_name(name, current->zone);)
        current = current->next;
    if (!current)
        current = all = new_environment(name, all);
    __atomic_store_n(&environ, current->entries, __ATOMIC_RELEASE);
    tzset();
    return ++edition;
}
