// Spells a time as strftime(3) does. The numeric conversions are done here, and libc does the others.
#pragma once

#include "runtime/base/buffer.h"

#include <locale.h>
#include <stdint.h>
#include <time.h>

// The most bytes of one conversion for each byte of the format. Only a width like %9999999Y needs more.
enum { TIME_MAX_GROWTH = 4096 };

typedef struct Moment {
    struct tm calendar;
    bool is_local; // so %s is `seconds`; otherwise libc reads the calendar as a local one
    int64_t seconds;
} Moment;

// False if a conversion is too long. `locale` is 0 for the process's own. `room` is for working in.
bool moment_append(Buffer *result, Text format, const Moment *moment, locale_t locale, Buffer *room);
