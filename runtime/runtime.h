// The whole state of a running awk program. Every operation gets a pointer to it; nothing is global.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/settings.h"
#include "runtime/base/source.h"
#include "runtime/builtin/state.h"
#include "runtime/format/state.h"
#include "runtime/record/state.h"
#include "runtime/regex/state.h"
#include "runtime/special.h"
#include "runtime/stream/state.h"
#include "runtime/value/pool.h"

// What the compiler found that the program can observe; the runtime skips the work for the rest.
typedef enum Usage {
    USES_TYPEOF = 1 << 0,
    USES_RT = 1 << 1,
    USES_PROCINFO = 1 << 2,
    USES_ENVIRON = 1 << 3,
    USES_BEGINFILE = 1 << 4,
} Usage;

typedef enum Unwind { UNWIND_NONE, UNWIND_NEXT, UNWIND_NEXTFILE, UNWIND_EXIT } Unwind;

typedef struct Linkage Linkage;

struct Runtime {
    Position position; // of the last operation that can fail
    int unwinding;     // an Unwind: why the functions now running must return at once
    char *stack_limit; // a call below this address is too deep

    bool ignore_case;  // IGNORECASE is true
    bool usual_subsep; // SUBSEP is "\034"
    unsigned usage;    // Usage flags
    int64_t nr, fnr;

    Buffer scratch; // any operation may overwrite it, unless it is given it as an argument or reads from it
    Buffer digits;  // where a number is spelled on its way to becoming a String or a subscript
    StringPool strings;
    Record record;
    Streams streams;
    RegexState regexes;
    FormatState formats;
    BuiltinState builtins;

    Value specials[SPECIAL_COUNT];        // all but NF, NR, FNR and RT: see special_get
    String *special_texts[SPECIAL_COUNT]; // as strings, those that separate or format
    String *empty;                        // ""
    VECTOR(Value) arguments;              // owned; for calls whose shape is known only at run time

    uint64_t hash_seed;
    size_t live_arrays; // for the leak check
    int exit_status;
    Settings settings;
    Sources sources;
    Linkage *linkage; // the program's variables and functions, by name

    volatile int64_t region; // what is running, for --profile's sampling
    void (*before_exit)(void *context);
    void *exit_context;
};

Runtime *runtime_new(Settings settings);

void runtime_declare_usage(Runtime *rt, unsigned usage);
void runtime_set_exit_status(Runtime *rt, double status);

// Releases and pops all but the first `kept` of rt->arguments.
void runtime_drop_arguments(Runtime *rt, size_t kept);

// Flushes and closes every stream, waits for commands, and returns the exit status.
int runtime_finish(Runtime *rt);

// Returns how many strings and arrays were still allocated, which is 0 unless the program leaked.
size_t runtime_free(Runtime *rt);

// Flushes what was printed, reports the message at rt->position with the current input file and record,
// and exits with status 2.
COLD PRINTF_LIKE(2, 3) _Noreturn void runtime_fail(Runtime *rt, const char *format, ...);
COLD PRINTF_LIKE(2, 3) void runtime_warn(Runtime *rt, const char *format, ...);

static inline Text special_text(const Runtime *rt, Special special) {
    return string_text(rt->special_texts[special]);
}

static inline Array *special_array(const Runtime *rt, Special special) {
    return value_as_array(rt->specials[special]);
}
