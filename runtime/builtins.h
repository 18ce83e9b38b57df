// A C type for each role, and from those a prototype for each row of builtins.def. The row
//
//     BUILTIN(chdir, "chdir", FILEFUNCS, INTEGER, (TEXT), USES_STREAMS, builtin_chdir(rt, a))
//
// declares `int64_t builtin_chdir(Runtime *rt, Text)`, so a function in runtime/extension/ needs no header of
// its own, and the compiler holds it to its row. A row whose meaning calls something else leaves its
// prototype unused.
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
