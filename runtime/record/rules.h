// Turns FS, RS, FPAT, FIELDWIDTHS and IGNORECASE into the rules by which input is cut.
#pragma once

#include "runtime/record/state.h"

void rules_start(Record *record);
void rules_free(Record *record);

// To be called before and after storing FS, RS, OFS, CONVFMT, FPAT, FIELDWIDTHS or IGNORECASE.
// The current record keeps the fields and the OFS that it had.
void record_special_changing(Record *record, Special special);
void record_special_changed(Record *record, Special special);
