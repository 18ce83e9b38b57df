// Hints for the mistakes that people make in their first hour with awk. A hint is one line after a syntax
// error that is fatal anyway, so a wrong guess costs little and a working program never meets one.
#pragma once

#include "cli/options.h"

// For a program that failed to parse. Prints nothing if no hint fits.
void hint_at_cause(Program *program, const Options *options);
