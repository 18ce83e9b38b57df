// --profile reports which rules, functions and loops took the time, and what was compiled.
//
// Each of those is a Region of the IR. The program stores the number of each region that it enters, in either
// engine, and a timer samples that number. Time in a built-in is charged to the region that called it.
#pragma once

#include "codegen/engine/engine.h"

typedef struct Profile Profile;

// Borrows the program and the engine. If SIGINT or SIGTERM comes, the report is printed before it takes
// effect.
Profile *profile_start(const IrProgram *ir, Runtime *rt, Engine *engine,
                       const volatile bool *is_in_compiled_code);

// Stops sampling and prints on stderr.
void profile_report(Profile *profile);

// After profile_report.
void profile_free(Profile *profile);
