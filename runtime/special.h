// Reading and assigning the special variables, which other parts of the runtime act on.
#pragma once

#include "runtime/record/record.h"
#include "runtime/runtime.h"

// Gives every special variable its initial value, and releases them all.
void specials_start(Runtime *rt);
void specials_free(Runtime *rt);

// The value is borrowed, until the variable next changes.
static inline Value special_get(Runtime *rt, Special special) {
    if (special == SPECIAL_NF)
        return value_of_number((double)record_field_count(&rt->record));
    if (special == SPECIAL_NR || special == SPECIAL_FNR)
        return value_of_number((double)(special == SPECIAL_NR ? rt->record.nr : rt->record.fnr));
    return special == SPECIAL_RT ? record_terminator(&rt->record) : rt->cx.specials[special];
}

// Takes `value`, and tells the part of the runtime that depends on the variable.
void special_set(Runtime *rt, Special special, Value value);
