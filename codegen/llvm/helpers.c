// The meaning of each operation as a function. clang compiles this file twice: to bitcode, from which hot
// code inlines them, and to an object in the runtime library, which all other code calls.
//
// Swift's calling convention passes a small struct as its members, on every target. So a Value is an i64 and
// Text is a pointer and an i64, and the translator need know no platform's ABI.
#include "runtime/meanings.h"

#ifdef JITAWK_BITCODE
#define SYMBOL(name) "inline." #name
#else
#define SYMBOL(name) "op." #name
#endif

#define PARAMETER(role, name, index) , Role_##role name
#define RETURN_NOTHING(meaning) meaning
#define RETURN_IT(meaning) return meaning

#define HELPER(name, result, operands)                               \
    __attribute__((swiftcall, flatten)) Role_##result helper_##name( \
        __attribute__((unused)) Runtime *rt, Position position EACH_OPERAND(PARAMETER, operands))

#define OPERATION(name, result, operands, effects, meaning)               \
    HELPER(name, result, operands) __asm__(SYMBOL(name));                 \
    HELPER(name, result, operands) {                                      \
        if (((effects) & (FAILS | LOCATED)) && position != NO_POSITION)   \
            rt->cx.reporter.position = position;                          \
        BY_RESULT(result, RETURN_NOTHING, RETURN_IT, RETURN_IT)(meaning); \
    }
#include "runtime/operations.def"
