#include "frontend/ast.h"

#include <stdlib.h>

void program_free(Program *program) {
    free(program->functions.items);
    free(program->globals.items);
    names_free(&program->names);
    sources_free(&program->sources);
    arena_free(&program->arena);
    *program = (Program){0};
}

Function *program_add_function(Program *program, Text name, Position position, Section section) {
    Function *function = ARENA_NEW(&program->arena, Function);
    function->name = name;
    function->position = position;
    function->section = section;
    function->index = (uint32_t)program->functions.count;
    VECTOR_PUSH(program->functions, function);
    return function;
}
