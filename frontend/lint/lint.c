#include "frontend/lint/checks.h"

#include <stdlib.h>

void lint_warn(Lint *lint, Position position, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    VECTOR_PUSH(lint->findings, (Finding){position, arena_vprintf(&lint->program->arena, format, arguments)});
    va_end(arguments);
}

static int compare_findings(const void *left, const void *right) {
    const Finding *one = left;
    const Finding *other = right;
    if (one->position == other->position)
        return strcmp(one->message, other->message);
    return one->position < other->position ? -1 : 1;
}

bool lint_program(Program *program, const Invocation *invocation) {
    // The types that the run will use may be left dynamic on purpose, so these are inferred apart.
    Lint lint = {program, invocation, infer_types(program, invocation, NULL)};
    lint_find_uses(&lint);
    lint_check_variables(&lint);
    for (size_t i = 0; i < program->functions.count; i++)
        if (lint_can_run(&lint, program->functions.items[i]))
            lint_check_function(&lint, program->functions.items[i]);

    bool fails = lint.findings.count && program->settings.lint == LINT_FATAL;
    if (lint.findings.count)
        qsort(lint.findings.items, lint.findings.count, sizeof(Finding), compare_findings);
    for (size_t i = 0; i < lint.findings.count; i++)
        sources_say(&program->sources, lint.findings.items[i].position,
                    fails ? SEVERITY_ERROR : SEVERITY_WARNING, "%s", lint.findings.items[i].message);
    types_free(&lint.types);
    free(lint.calls.items);
    free(lint.findings.items);
    return !fails;
}
