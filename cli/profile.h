// --profile. The lowering has the program store the number of each Region that it enters, in either engine,
// and a timer samples that. Time in a built-in is charged to the region that called it.
#pragma once

#include "codegen/engine/tiering.h"

typedef struct Profile Profile;

// The caller frees the result with free(), after profile_report.
Profile *profile_start(const IrProgram *ir, Runtime *rt, const volatile bool *is_in_compiled_code);

// Stops sampling and prints on stderr.
void profile_report(Profile *profile, History *history);
