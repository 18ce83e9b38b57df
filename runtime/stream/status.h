// ERRNO, where the program learns why the system refused something.
#pragma once

#include "runtime/value/context.h"

// Sets ERRNO, and PROCINFO["errno"], from an errno value.
void special_set_errno(Context *cx, int error);
