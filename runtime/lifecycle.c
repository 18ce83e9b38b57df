#include "runtime/lifecycle.h"
#include "runtime/array/array.h"
#include "runtime/special.h"

#include "runtime/base/exit.h"
#include "runtime/bignum/bignum.h"
#include "runtime/environment.h"
#include "runtime/format/format.h"
#include "runtime/linkage.h"
#include "runtime/record/record.h"
#include "runtime/regex/cache.h"
#include "runtime/stream/input.h"
#include "runtime/stream/stream.h"
#include "runtime/table/table.h"
#include "runtime/table/warnings.h"
#include "runtime/value/number.h"
#include "runtime/value/string.h"

#include <stdio.h>
#include <stdlib.h>

// It shows no calls: finding them takes memory, and the position may be that of a call which has returned.
static const char OUT_OF_MEMORY[] = "out of memory";

PRINTF_LIKE(2, 0) static _Noreturn void fail(Runtime *rt, const char *format, va_list arguments) {
    memory_on_exhaustion(NULL, NULL);
    Text file;
    int64_t record = 0;
    bool reading = input_describe(&rt->streams, &file, &record);
    streams_abandon(&rt->streams);

    const Reporter *reporter = &rt->cx.reporter;
    sources_report(&reporter->sources, call_stack_source_of(reporter->position), SEVERITY_ERROR, format,
                   arguments);
    if (reporter->hint)
        sources_say(NULL, NO_POSITION, SEVERITY_NOTE, "%s", reporter->hint);
    if (reporter->position != NO_POSITION && format != OUT_OF_MEMORY)
        call_stack_report(&reporter->sources, reporter->position, reporter->calls);
    if (reading)
        sources_say(NULL, NO_POSITION, SEVERITY_NOTE, "%s record %lld of %.*s",
                    rt->streams.input.open ? "at" : "after", (long long)record, TEXT_ARGUMENTS(file));

    if (rt->before_exit)
        rt->before_exit(rt->exit_context);
    if (rt->cx.settings.debug_level > 1)
        abort();
    exit_at_once(STATUS_FAILURE);
}

PRINTF_LIKE(3, 0) static void report(void *owner, Severity severity, const char *format, va_list arguments) {
    Runtime *rt = owner;
    if (severity == SEVERITY_ERROR)
        fail(rt, format, arguments);
    streams_prepare_for_message(&rt->streams);
    sources_report(&rt->cx.reporter.sources, call_stack_source_of(rt->cx.reporter.position), severity, format,
                   arguments);
}

static void fail_for_memory(void *reporter) {
    report_fatal(reporter, OUT_OF_MEMORY);
}

// As in gawk, --posix reads what strtod does, and overrides --non-decimal-data.
static void choose_number_syntax(const Runtime *rt) {
    const Settings *settings = &rt->cx.settings;
    NumberSyntax syntax = {.non_decimal = settings->non_decimal_data && !settings->posix,
                           .c_hexadecimal = settings->non_decimal_data || settings->posix};
    if (rt->formats.uses_local_point)
        memcpy(syntax.point, rt->formats.locale.point, sizeof syntax.point);
    number_set_syntax(syntax);
}

void runtime_claim_thread(Runtime *rt) {
    memory_on_exhaustion(fail_for_memory, &rt->cx.reporter);
}

Runtime *runtime_new(Settings settings) {
    Runtime *rt = memory_allocate_zeroed(1, sizeof *rt);
    Context *cx = &rt->cx;
    cx->reporter = (Reporter){.handler = report, .owner = rt};
    cx->program = (ProgramAccess){rt, linkage_assign, linkage_find_function, linkage_call};
    context_start(cx, settings);
    arrays_start(cx);
    specials_start(rt);
    formats_start(&rt->formats, cx);
    choose_number_syntax(rt);
    calendar_start(&rt->calendar, cx);
    random_start(&rt->random, settings.posix);
    if (settings.has_seed)
        random_seed(&rt->random, settings.seed);
    rt->regexes.cx = cx;
    record_start(&rt->record, cx, &rt->regexes);
    table_start(&rt->table, &rt->record);
    streams_start(&rt->streams, cx, &rt->table);
    runtime_claim_thread(rt);
    if (settings.bignum)
        bignums_start(cx);
    return rt;
}

void runtime_declare_usage(Runtime *rt, unsigned usage) {
    rt->cx.usage = usage;
    environment_load(rt);
}

void runtime_set_exit_status(Runtime *rt, double status) {
    int64_t whole = 0;
    number_to_integer(status, &whole);
    rt->exit_status = (int)(whole & 0xFF);
}

int runtime_finish(Runtime *rt) {
    warnings_settle(&rt->table);
    streams_finish(&rt->streams, rt->exit_status);
    if (rt->before_exit)
        rt->before_exit(rt->exit_context);
    return rt->exit_status;
}

size_t runtime_free(Runtime *rt) {
    memory_on_exhaustion(NULL, NULL);
    linkage_free(rt);
    streams_free(&rt->streams);
    table_free(&rt->table);
    record_free(&rt->record);
    regex_cache_free(&rt->regexes);
    calendar_free(&rt->calendar);
    bignums_free(&rt->cx);
    formats_free(&rt->formats);
    specials_free(rt);
    arrays_finish(&rt->cx);
    size_t leaked = context_free(&rt->cx);
    free(rt);
    return leaked;
}
