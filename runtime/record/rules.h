// Turns FS, RS, FPAT, FIELDWIDTHS and IGNORECASE into the rules by which input is cut.
#pragma once

#include "runtime/special.h"

void rules_start(Runtime *rt);
void rules_free(Runtime *rt);

// To be called before and after storing FS, RS, OFS, CONVFMT, FPAT, FIELDWIDTHS or IGNORECASE.
// The current record keeps the fields and the OFS that it had.
void record_special_changing(Runtime *rt, Special special);
void record_special_changed(Runtime *rt, Special special);
