// Mistakes that gawk reports only when they run, such as using ENVIRON as a scalar. A program with one in a
// branch that is never taken works there, so it must work here.
//
// Each function here warns of such a mistake now, and replaces the faulty part of the tree with a call of an
// undefined function that fails with the same message if it runs. So no later stage needs a rule for it.
#pragma once

#include "frontend/ast.h"

// `function` is the one that contains the expression, which may be used as a scalar, an array or a target.
void misuse_of_expr(Program *program, Function *function, Expr *expr, const char *message);

void misuse_of_stmt(Program *program, Function *function, Stmt *stmt, const char *message);
