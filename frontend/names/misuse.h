// Mistakes that gawk reports only when they run, such as using ENVIRON as a scalar. A program with one in a
// branch that is never taken works there, so it must work here.
//
// Each of these warns now, and turns the faulty part of the tree into one that is resolved and fails with the
// same message if it runs. That part is a call of an undefined function, so no later pass needs a rule for
// it.
#pragma once

#include "frontend/ast.h"

// `function` holds the expression, which may stand for a scalar, an array or a target.
void misuse_of_expr(Program *program, Function *function, Expr *expr, const char *message);

void misuse_of_stmt(Program *program, Function *function, Stmt *stmt, const char *message);
