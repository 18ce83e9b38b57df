// The program's global variables and functions by name, for what is decided only at run time:
// `-v` and `var=value`, SYMTAB, indirect calls and comparison functions.
#pragma once

#include "runtime/runtime.h"

// If `assignment` has the form name=value, processes its escapes, assigns it as input, and returns true.
// It need not be padded.
bool linkage_assign(Runtime *rt, Text assignment);

// The function's number, or -1.
int64_t linkage_find_function(Runtime *rt, Text name);

// Calls a function of the program with borrowed arguments; surplus ones are ignored. If rt->unwinding is
// set afterwards, the function ran `exit` or `next`, and the caller should call no more.
Value linkage_call(Runtime *rt, int64_t function, const Value *arguments, size_t count);
