// Definite assignment: which mentions of a variable can meet the value it started with?
//
// An unset variable is both "" and 0, and one given by -v may be anything. Where every path to a read has
// assigned the variable first, neither matters, and it can be a plain number or string. The analysis follows
// globals through calls and from BEGIN to the other rules.
//
// Sets Expr.sees_initial and Stmt.unreachable, and returns whether each function can reach its closing brace.
// That array is in the program's arena.
#pragma once

#include "frontend/types/survey.h"

const bool *find_definite_assignments(Program *program, const Survey *survey);
