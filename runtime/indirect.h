// Calling a built-in function through `@name(...)`, where nothing was known at compile time.
#pragma once

#include "runtime/runtime.h"

// Borrows the arguments. It is fatal if no built-in of that name takes so many.
Value builtin_call_named(Runtime *rt, Text name, const Value *arguments, size_t count);
