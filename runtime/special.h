// Reading and assigning the special variables, which other parts of the runtime act on.
#pragma once

#include "runtime/runtime.h"

// Gives every special variable its initial value, and releases them all.
void specials_start(Runtime *rt);
void specials_free(Runtime *rt);

// The value is borrowed, until the variable next changes.
Value special_get(Runtime *rt, Special special);

// Takes `value`, and tells the part of the runtime that depends on the variable.
void special_set(Runtime *rt, Special special, Value value);
