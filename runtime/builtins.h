// Declares the C function behind each built-in, from its row in builtins.def. The row
//
//     BUILTIN(chdir, "chdir", FILEFUNCS, INTEGER, (TEXT), USES_STREAMS, builtin_chdir(rt, a))
//
// declares `int64_t builtin_chdir(Runtime *rt, Text)`. So a function in runtime/extension/ needs
// no header of its own, and the compiler checks it against its row. If a row calls something
// else, its prototype is unused.
#pragma once

#include "runtime/operations.h"
#include "runtime/runtime.h"

#define STORAGE(name, spelling, type, member) typedef type Storage_##name;
STORAGES(STORAGE)
#undef STORAGE

typedef void Role_VOID;
#define ROLE(name, storage, owned) typedef Storage_##storage Role_##name;
ROLES(ROLE)
#undef ROLE

#define UNNAMED_PARAMETER(role, name, index) , Role_##role
#define BUILTIN(name, spelling, dialect, result, operands, effects, meaning) \
    Role_##result builtin_##name(Runtime *rt EACH_OPERAND(UNNAMED_PARAMETER, operands));
#define FORM(name, spelling, dialect, least, most)
#include "runtime/builtins.def"
#undef UNNAMED_PARAMETER
