// Definite assignment finds the reads of a variable that can happen before the program has assigned to it.
//
// This matters because a variable starts out unset, which is both "" and 0, or holds whatever -v gave it. If
// every path to a read assigns the variable first, that initial value is never seen, and the variable can be
// a plain number or string. The analysis follows globals through calls, and from BEGIN to the rules.
#pragma once

#include "frontend/types/survey.h"

// Sets Expr.sees_initial and Stmt.unreachable. Returns, by Function.index, whether each function can reach
// its closing brace. That array is in the program's arena.
const bool *find_definite_assignments(Program *program, const Survey *survey);
