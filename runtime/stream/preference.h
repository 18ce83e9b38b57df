// How a program tunes its streams: PROCINFO[name, option] for one, and PROCINFO[option] for all.
#pragma once

#include "runtime/value/context.h"

// Whether either element exists. The name needs no padding.
bool preference_is_set(Context *cx, Text name, const char *option);

// The first of them that exists, or 0.
double preference_number(Context *cx, Text name, const char *option);
