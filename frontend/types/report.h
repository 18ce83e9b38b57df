// The inferred types, for people: tersely for --dump=types, and with reasons and advice for --explain.
#pragma once

#include "frontend/types/infer.h"

#include <stdio.h>

void types_dump(const Types *types, FILE *out);
void types_explain(const Types *types, FILE *out);
