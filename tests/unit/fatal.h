// Checks that a statement ends the program with status 2 and a message. It runs in a child process.
#pragma once

#include "tests/unit/check.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

// In the child, returns 0 with stderr sent to `*errors`, which the parent reads.
static inline pid_t fatal_start(FILE **errors) {
    *errors = tmpfile();
    pid_t child = *errors ? fork() : -1;
    if (child == 0)
        dup2(fileno(*errors), STDERR_FILENO);
    return child;
}

static inline bool fatal_finish(pid_t child, FILE *errors, const char *message) {
    int status = 0;
    char said[1024] = "";
    bool failed = child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) &&
                  WEXITSTATUS(status) == 2 && pread(fileno(errors), said, sizeof said - 1, 0) > 0;
    if (errors)
        fclose(errors);
    return failed && strstr(said, message);
}

#define CHECK_FATAL(message, statement)                                                               \
    do {                                                                                              \
        FILE *errors = NULL;                                                                          \
        pid_t child = fatal_start(&errors);                                                           \
        if (child == 0) {                                                                             \
            statement;                                                                                \
            _exit(0);                                                                                 \
        }                                                                                             \
        CHECK_THAT(fatal_finish(child, errors, message), "expected the fatal error \"%s\"", message); \
    } while (0)
