// The whole state of a running awk program; nothing is global. Every operation starts from a pointer to it,
// and hands each module only the part that the module owns or needs.
#pragma once

#include "runtime/array/window.h"
#include "runtime/builtin/math.h"
#include "runtime/builtin/time.h"
#include "runtime/format/state.h"
#include "runtime/parallel/state.h"
#include "runtime/record/state.h"
#include "runtime/regex/state.h"
#include "runtime/stream/state.h"
#include "runtime/table/state.h"
#include "runtime/value/context.h"

typedef struct Linkage Linkage;
typedef struct Scheduler Scheduler;

struct Runtime {
    char *stack_limit; // a call below this address is too deep
    Context cx;
    Record record;
    Table table;
    Streams streams;
    RegexCache regexes;
    Formats formats;
    Random random;
    Calendar calendar;
    Handover handover;
    Window no_row; // always empty, for a row that a grid lacks

    int exit_status;
    Linkage *linkage; // the program's variables and functions, by name

    void *engine;         // the interpreter that runs the program, for compiled code to return to
    Scheduler *scheduler; // the threads that may take a large input, which lie in a layer above this one
    void (*share_input)(Scheduler *scheduler);

    volatile int64_t region; // what is running, for --profile's sampling
    void (*before_exit)(void *context);
    void *exit_context;
};

// Flushes what was printed, reports the message at the reporter's position with the current input file and
// record, and exits with status 2.
#define runtime_fail(rt, ...) report_fatal(&(rt)->cx.reporter, __VA_ARGS__)
