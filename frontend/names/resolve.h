// Name resolution is the stage after parsing. It binds each name to its variable or function, checks the
// arguments of built-in functions, numbers the expressions, and finds whether each variable is a scalar or an
// array. It fills in every member that ast.h marks "resolved".
#pragma once

#include "frontend/ast.h"

// Every pass recurses over the tree, and so needs a stack with room for this many of its frames.
enum { MAX_TREE_DEPTH = 200000 };

// Returns false after reporting the first error. A call may pass more arguments than the function has
// parameters: that draws a warning, and they stay in the tree, to be evaluated and dropped.
bool resolve_program(Program *program);

// These return NULL if the program does not mention the name, which is padded. Special variables
// are not among the globals. A function that is only called is found, and has no body.
Variable *program_find_global(const Program *program, Text name);
Function *program_find_function(const Program *program, Text name);

// What a built-in function makes of the argument with that index, should it be a variable.
Shape builtin_argument_shape(const Builtin *builtin, uint32_t index);

// How other languages spell `else if`. The list ends with NULL.
extern const char *const ELSE_IF_MISSPELLINGS[];

// The message for a call of a function that has no body. It names the function that was probably meant.
const char *resolve_describe_undefined(const Program *program, Arena *arena, const Function *function);
