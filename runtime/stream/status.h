// Tells the program why a system call failed, through the special variable ERRNO.
#pragma once

#include "runtime/value/context.h"

// Sets ERRNO, and PROCINFO["errno"], from an errno value.
void special_set_errno(Context *cx, int error);
