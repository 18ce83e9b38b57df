#include "runtime/runtime.h"

#include "runtime/base/exit.h"
#include "runtime/environment.h"
#include "runtime/format/format.h"
#include "runtime/linkage.h"
#include "runtime/record/record.h"
#include "runtime/regex/regex.h"
#include "runtime/stream/input.h"
#include "runtime/stream/stream.h"
#include "runtime/value/string.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>

static void fail_for_memory(void *rt) {
    runtime_fail(rt, "out of memory");
}

// The kernel hands every process random bytes, so seeding takes no system call.
static uint64_t random_seed_bytes(void) {
    uint64_t words[2] = {0};
    const void *bytes = (const void *)getauxval(AT_RANDOM);
    if (bytes)
        memcpy(words, bytes, sizeof words);
    return words[0] ^ words[1];
}

Runtime *runtime_new(Settings settings) {
    Runtime *rt = memory_allocate_zeroed(1, sizeof *rt);
    rt->settings = settings;
    rt->hash_seed = random_seed_bytes();
    rt->strings.initial_flags = settings.utf8 ? 0 : STRING_SINGLE_BYTE;
    rt->empty = string_allocate(rt, 0);
    specials_start(rt);
    formats_start(rt);
    builtins_start(rt);
    streams_start(rt);
    record_start(rt);
    memory_on_exhaustion(fail_for_memory, rt);
    return rt;
}

void runtime_declare_usage(Runtime *rt, unsigned usage) {
    rt->usage = usage;
    environment_load(rt);
}

void runtime_set_exit_status(Runtime *rt, double status) {
    int64_t whole = 0;
    number_to_integer(status, &whole);
    rt->exit_status = (int)(whole & 0xFF);
}

void runtime_drop_arguments(Runtime *rt, size_t kept) {
    while (rt->arguments.count > kept)
        value_release(rt, rt->arguments.items[--rt->arguments.count]);
}

int runtime_finish(Runtime *rt) {
    streams_finish(rt);
    if (rt->before_exit)
        rt->before_exit(rt->exit_context);
    return rt->exit_status;
}

size_t runtime_free(Runtime *rt) {
    memory_on_exhaustion(NULL, NULL);
    linkage_free(rt);
    streams_free(rt);
    record_free(rt);
    regexes_free(rt);
    builtins_free(rt);
    formats_free(rt);
    specials_free(rt);
    string_release(rt, rt->empty);
    size_t leaked = string_pool_live(&rt->strings) + rt->live_arrays;

    arena_free(&rt->strings.slabs);
    buffer_free(&rt->scratch);
    buffer_free(&rt->digits);
    sources_free(&rt->sources);
    free(rt->arguments.items);
    free(rt);
    return leaked;
}

void runtime_fail(Runtime *rt, const char *format, ...) {
    memory_on_exhaustion(NULL, NULL);
    Text file;
    int64_t record = 0;
    bool reading = input_describe(rt, &file, &record);
    streams_abandon(rt);

    va_list arguments;
    va_start(arguments, format);
    sources_report(&rt->sources, rt->position, SEVERITY_ERROR, format, arguments);
    va_end(arguments);
    if (reading)
        sources_say(NULL, NO_POSITION, SEVERITY_NOTE, "at record %lld of %.*s", (long long)record,
                    TEXT_ARGUMENTS(file));

    if (rt->before_exit)
        rt->before_exit(rt->exit_context);
    if (rt->settings.debug_level > 1)
        abort();
    exit_at_once(STATUS_FAILURE);
}

void runtime_warn(Runtime *rt, const char *format, ...) {
    streams_prepare_for_message(rt);
    va_list arguments;
    va_start(arguments, format);
    sources_report(&rt->sources, rt->position, SEVERITY_WARNING, format, arguments);
    va_end(arguments);
}
