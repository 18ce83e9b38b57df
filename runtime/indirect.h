// Calling a function through `@name(...)`, where nothing was known at compile time.
#pragma once

#include "runtime/runtime.h"

// Calls the program's function or the built-in of that name, taking the last `count` of rt->cx.arguments.
// It is fatal if there is none that takes so many.
Value call_named(Runtime *rt, Text name, size_t count);
