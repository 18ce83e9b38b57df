// How a program tunes its streams: PROCINFO[name, option] for one, and PROCINFO[option] for all.
#pragma once

#include "runtime/runtime.h"

// Whether either element exists. The name needs no padding.
bool preference_is_set(Runtime *rt, Text name, const char *option);

// The first of them that exists, or 0.
double preference_number(Runtime *rt, Text name, const char *option);
