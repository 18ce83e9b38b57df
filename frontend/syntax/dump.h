// Prints a resolved program as S-expressions: a statement to a line, indented by its nesting.
#pragma once

#include "frontend/ast.h"

#include <stdio.h>

void ast_dump(const Program *program, FILE *out);
