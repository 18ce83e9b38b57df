#include "runtime/base/report.h"

#include <stdlib.h>

void report_fatal(Reporter *reporter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    reporter->handler(reporter->owner, SEVERITY_ERROR, format, arguments);
    va_end(arguments);
    abort();
}

void report_warning(Reporter *reporter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    reporter->handler(reporter->owner, SEVERITY_WARNING, format, arguments);
    va_end(arguments);
}

void report_note(Reporter *reporter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    reporter->handler(reporter->owner, SEVERITY_NOTE, format, arguments);
    va_end(arguments);
}
