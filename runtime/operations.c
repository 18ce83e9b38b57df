#include "runtime/operations.h"

// The tables hold their names inline: pointers would each need relocating whenever jitawk starts.

const OperationInfo operation_table[OPERATION_COUNT] = {
#define OPERAND_ROLE(role, name, index) .operands[index] = ROLE_##role,
#define OPERATION(operation, returned, roles, flags, meaning) \
    {.name = #operation,                                      \
     .result = ROLE_##returned,                               \
     .operand_count = OPERAND_COUNT roles,                    \
     .effects = (flags),                                      \
     EACH_OPERAND(OPERAND_ROLE, roles)},
#include "runtime/operations.def"
};

const Builtin builtin_table[] = {
#define BUILTIN(name, spelling, dialect, result, operands, effects, meaning) \
    {                                                                        \
        spelling,                                                            \
        DIALECT_##dialect,                                                   \
        OPERAND_COUNT operands,                                              \
        ((effects) & FOLDS) ? -1 : OPERAND_COUNT operands,                   \
        NOT_A_FORM,                                                          \
        OP_##name},
#define FORM(name, spelling, dialect, least, most) \
    {spelling, DIALECT_##dialect, least, most, FORM_##name, OPERATION_COUNT},
#include "runtime/builtins.def"
};

const size_t builtin_count = COUNT_OF(builtin_table);

const char *storage_name(Storage storage) {
    static const char *const names[] = {[STORAGE_VOID] = "void",
#define STORAGE(name, spelling, type, member) [STORAGE_##name] = (spelling),
                                        STORAGES(STORAGE)
#undef STORAGE
    };
    return names[storage];
}
