// Finds the program's global variables and functions by name while it runs. That is needed for `-v` and
// `var=value`, SYMTAB, indirect calls, and the functions that compare for a sort.
#pragma once

#include "runtime/base/name.h"
#include "runtime/operations.h"
#include "runtime/runtime.h"

// If `assignment` has the form name=value, processes its escapes, assigns it as input, and returns true.
// It need not be padded.
bool linkage_assign(Runtime *rt, Text assignment);

// The same for -v. As in gawk, its decimal point is always a full stop; an operand's is only under --posix.
void linkage_assign_option(Runtime *rt, Text assignment);

// The function's number, or -1.
int64_t linkage_find_function(Runtime *rt, Text name);

// Calls a function of the program with borrowed arguments; surplus ones are ignored. If rt->cx.unwinding is
// set afterwards, the function ran `exit` or `next`, and the caller should call no more.
Value linkage_call(Runtime *rt, int64_t function, const Value *arguments, size_t count);

// SYMTAB[name], read and assigned. The first returns an owned value and the second takes one.
Value linkage_get_symbol(Runtime *rt, Text name);
void linkage_set_symbol(Runtime *rt, Text name, Value value);

// Brings the array SYMTAB up to date, for uses of it as a whole.
void linkage_refresh_symbols(Runtime *rt);

// How an engine runs the function with a given number. It gets the arguments from linkage_take_argument.
typedef Value Dispatcher(void *engine, int64_t function);

// Connects the runtime to a program, which then declares its names. These are borrowed.
void linkage_start(Runtime *rt, Slot *globals, Dispatcher *dispatch, void *engine);
void linkage_free(Runtime *rt);
void linkage_declare_global(Runtime *rt, Text name, size_t slot, Storage storage);
void linkage_declare_function(Runtime *rt, Text name, int64_t function);

// An argument of the call being dispatched; unset if the caller gave fewer.
Value linkage_take_argument(Runtime *rt, size_t index);

// Whether the value of an assignment on the command line is written @/like this/.
static inline bool text_spells_typed_regex(Text text) {
    return text.length >= strlen("@//") && text_starts_with(text, "@/") &&
           text_is(text_slice(text, text.length - 1, text.length), "/");
}
