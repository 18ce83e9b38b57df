// What the runtime remembers about CONVFMT and OFMT.
#pragma once

#include "runtime/format/spec.h"

// Each is the variable's one floating-point conversion, or all zeroes if it holds anything else.
typedef struct FormatState {
    FormatSpec convfmt, ofmt;
} FormatState;
