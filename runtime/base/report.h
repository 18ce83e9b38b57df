// Where a running program's errors and warnings go.
//
// A module that can fail needs a Reporter and nothing else. What a message then does (flush the output, name
// the record, end the process) is up to the Reporter's owner.
#pragma once

#include "runtime/base/call_stack.h"

// Does not return if the severity is SEVERITY_ERROR.
typedef void ReportHandler(void *owner, Severity severity, const char *format, va_list arguments);

typedef struct Reporter {
    Position position;       // of the last operation that can fail; see call_stack_source_of
    const CallRecord *calls; // the innermost
    Sources sources;
    const char *hint; // a line to add to the error that is about to be reported, or NULL
    ReportHandler *handler;
    void *owner;
} Reporter;

// Each reports the message at reporter->position.
COLD PRINTF_LIKE(2, 3) _Noreturn void report_fatal(Reporter *reporter, const char *format, ...);
COLD PRINTF_LIKE(2, 3) void report_warning(Reporter *reporter, const char *format, ...);
COLD PRINTF_LIKE(2, 3) void report_note(Reporter *reporter, const char *format, ...);
