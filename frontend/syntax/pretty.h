// The pretty-printer, for -o: it lays a program out afresh, a statement to a line, and keeps its comments.
//
// It changes only white space and the semicolons between statements. Every other token is copied as it was
// written, so the result parses to the same tree, and printing the result again changes nothing.
#pragma once

#include "frontend/ast.h"
#include "runtime/base/buffer.h"

// Needs a program that is parsed and not yet resolved. Appends the text of its own files; a library is left
// as the directive that names it. Returns false, after saying why, if the files cannot be joined into one.
bool pretty_print(Program *program, Buffer *out);
