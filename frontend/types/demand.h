// Finds the variables and arrays whose contents are only ever used as numbers, and converts input as it is
// stored in them: `x[i] = $1` becomes `x[i] = +$1`. Inference then finds that they hold nothing but numbers.
//
// It needs a surveyed program that does not use SYMTAB, and changes its tree.
#pragma once

#include "frontend/types/survey.h"

void convert_input_early(Program *program, const Survey *survey);
