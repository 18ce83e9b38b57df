// An operation is one step of a running program, such as an addition or reading a field. Each is a row of
// operations.def or builtins.def. This header defines the words that those rows use (storages, roles and
// effects), and gives the rows as a table, for the compiler to consult.
#pragma once

#include "runtime/array/window.h"
#include "runtime/value/special_table.h"
#include "runtime/value/value.h"

// How a register or variable is held: STORAGE(name, spelling, C type, member of Slot).
#define STORAGES(STORAGE)                                                                       \
    STORAGE(BOOL, "bool", bool, truth)                                                          \
    STORAGE(INTEGER, "integer", int64_t, integer)                                               \
    STORAGE(NUMBER, "number", double, number)                                                   \
    STORAGE(OPTIONAL, "optional", double, optional) /* a number, or the NaN that means unset */ \
    STORAGE(TEXT, "text", Text, text)                                                           \
    STORAGE(STRING, "string", String *, string)                                                 \
    STORAGE(VALUE, "value", Value, value)                                                       \
    STORAGE(ARRAY, "array", Array *, array)                                                     \
    STORAGE(CELL, "cell", Cell, cell)                                                           \
    STORAGE(ADDRESS, "address", Value *, address) /* of a cell in a window */                   \
    STORAGE(WINDOW, "window", Window *, window)                                                 \
    STORAGE(KEYS, "keys", struct Keys *, keys)                                                  \
    STORAGE(REGEX, "regex", Regex *, regex)                                                     \
    STORAGE(BUFFER, "buffer", struct Buffer *, buffer)                                          \
    STORAGE(STREAM, "stream", Stream *, stream)

typedef enum Storage {
    STORAGE_VOID,
#define STORAGE(name, spelling, type, member) STORAGE_##name,
    STORAGES(STORAGE)
#undef STORAGE
} Storage;

enum { STORAGE_COUNT = STORAGE_STREAM + 1 };

// Room for any of them. Global variables are an array of slots, which both engines share.
typedef union Slot {
#define STORAGE(name, spelling, type, member) type member;
    STORAGES(STORAGE)
#undef STORAGE
} Slot;

// Whether it fills both words of a Slot. The first is then a pointer.
static inline bool storage_is_pair(Storage storage) {
    return storage == STORAGE_TEXT || storage == STORAGE_CELL;
}

// The part that an operand or result plays: ROLE(name, storage, whether a reference changes hands).
#define ROLES(ROLE)                                                                            \
    ROLE(BOOL, BOOL, false)                                                                    \
    ROLE(INTEGER, INTEGER, false)                                                              \
    ROLE(COUNT, INTEGER, false)   /* of things in memory: not negative, and far below 2^53 */  \
    ROLE(MARK, INTEGER, false)    /* a place in a buffer */                                    \
    ROLE(SPECIAL, INTEGER, false) /* a constant Special: the operation reads only its state */ \
    ROLE(NUMBER, NUMBER, false)                                                                \
    ROLE(OPTIONAL, OPTIONAL, false)                                                            \
    ROLE(TEXT, TEXT, false)                                                                    \
    ROLE(STRING, STRING, false)                                                                \
    ROLE(VALUE, VALUE, false)                                                                  \
    ROLE(ANYTHING, VALUE, false) /* an argument that may be a scalar or an array */            \
    ROLE(ARRAY, ARRAY, false)                                                                  \
    ROLE(FILLED_ARRAY, ARRAY, false) /* receives strings and numbers */                        \
    ROLE(SORTED_ARRAY, ARRAY, false) /* exchanges elements with the other SORTED_ARRAY */      \
    ROLE(CELL, CELL, false)                                                                    \
    ROLE(ADDRESS, ADDRESS, false)                                                              \
    ROLE(WINDOW, WINDOW, false)                                                                \
    ROLE(KEYS, KEYS, false)                                                                    \
    ROLE(REGEX, REGEX, false)                                                                  \
    ROLE(BUFFER, BUFFER, false)                                                                \
    ROLE(STREAM, STREAM, false)                                                                \
    ROLE(OWNED_STRING, STRING, true)                                                           \
    ROLE(OWNED_VALUE, VALUE, true)                                                             \
    ROLE(OWNED_ARRAY, ARRAY, true)                                                             \
    ROLE(OWNED_KEYS, KEYS, true)                                                               \
    ROLE(OWNED_REGEX, REGEX, true)

typedef enum Role {
    ROLE_VOID,
#define ROLE(name, storage, owned) ROLE_##name,
    ROLES(ROLE)
#undef ROLE
} Role;

// The parts of a running program's state that an operation can read or write: STATE(name).
#define STATES(STATE)                                                                                \
    STATE(ELEMENTS)  /* the values in an array */                                                    \
    STATE(SHAPE)     /* which subscripts an array has */                                             \
    STATE(LAYOUT)    /* where an array's cells lie in memory */                                      \
    STATE(SUBARRAYS) /* which of its elements are arrays */                                          \
    STATE(KINDS)     /* how wide its element kinds are; to narrow one is not to write this */        \
    STATE(RECORD)    /* $0, the fields, NF and RT */                                                 \
    STATE(COUNTERS)  /* NR and FNR */                                                                \
    STATE(MATCH)     /* RSTART and RLENGTH */                                                        \
    STATE(ERROR)     /* ERRNO and PROCINFO["errno"] */                                               \
    STATE(SPECIALS)  /* the other special variables, and the special arrays such as PROCINFO */      \
    STATE(BUFFERS)   /* the scratch buffer, the tuple, and output buffers */                         \
    STATE(TUPLE)     /* the parts of a subscript that is being put together */                       \
    STATE(REGEXES)   /* the cache that lends out dynamic regexes */                                  \
    STATE(STREAMS)   /* which streams are open, and how far each has got */                          \
    STATE(RANDOM)    /* the generator behind rand() */                                               \
    STATE(ARGUMENTS) /* those pushed for a format or an indirect call */                             \
    STATE(UNWINDING) /* whether `next`, `nextfile` or `exit` is leaving the calls */                 \
    STATE(CONTROL)   /* progress through the KEYS operand; otherwise the exit status and the like */ \
    STATE(LOG)       /* what a worker hands to the main thread */                                    \
    STATE(WORLD)     /* files, commands and the clock; to look at the clock is to write this */

typedef enum StateNumber {
#define STATE(name) STATE_##name,
    STATES(STATE)
#undef STATE
        STATE_COUNT
} StateNumber;

// What an operation does besides computing its result from its operands. The optimiser moves, shares and
// deletes operations by their effects alone, so a row must admit to all that it may do.
//
// READS(RECORD, SPECIALS) and WRITES(ELEMENTS) name parts of the state, and to write one implies reading it.
// The first five parts mean those of the operation's own array or cell. Caches that no program can observe,
// such as a string's numeric value, are not state. Reference counts follow from the OWNED roles.
typedef uint64_t Effects;

#define READS(...) ((Effects)STATE_BITS(__VA_ARGS__) << READS_SHIFT)
#define WRITES(...) ((Effects)STATE_BITS(__VA_ARGS__) << WRITES_SHIFT | READS(__VA_ARGS__))
#define STATE_BITS(...) STATE_BITS_(__VA_ARGS__, COUNT, COUNT, COUNT, COUNT, )
#define STATE_BITS_(a, b, c, d, e, ...) \
    ((1U << STATE_##a | 1U << STATE_##b | 1U << STATE_##c | 1U << STATE_##d | 1U << STATE_##e) & EVERY_STATE)

enum { EVERY_STATE = (1 << STATE_COUNT) - 1, READS_SHIFT = 16, WRITES_SHIFT = 40 };
_Static_assert(STATE_COUNT <= WRITES_SHIFT - READS_SHIFT, "Effects has room for every state");

enum {
    PURE = 0,           // none of the others
    NATIVE = 1 << 0,    // it is a few machine instructions, which the back end builds itself
    FAILS = 1 << 1,     // it may report an error, so the position is set first
    LOCATED = 1 << 2,   // it FAILS, but only in a program that has arrays of arrays
    ALLOCATES = 1 << 3, // it may make a string, an array or an element
    REENTERS = 1 << 4,  // it may use the program's globals or call its functions, and so do anything
    FOLDS = 1 << 5,     // a built-in that takes further arguments by applying itself again
    BULKY = 1 << 6,     // it is too long to gain by being inlined
    CLEARS = 1 << 7,    // it first empties its arrays. So does any row, with a FILLED_ARRAY that is not first
    ALIASES = 1 << 8,   // its result is another name for the array that its operand is or holds
    OWN_STREAM = 1 << 9, // of STREAMS and the WORLD it uses only the stream that is its operand
};

// Combinations that many rows share.
#define CONVERTS (READS(SPECIALS) | FAILS)                             // a number to text, by CONVFMT or OFMT
#define CREATES (WRITES(SHAPE, LAYOUT) | READS(SPECIALS) | ALLOCATES)  // the element, if it is missing
#define FILLS (WRITES(ELEMENTS, SHAPE, LAYOUT, SUBARRAYS) | ALLOCATES) // or empties, an array
#define READS_FIELD (READS(RECORD) | CONVERTS)
#define USES_STREAMS WRITES(STREAMS, WORLD, BUFFERS, SPECIALS, ERROR)

// The states, as a set of 1 << StateNumber.
static inline unsigned effects_read(Effects effects) {
    return effects & REENTERS ? EVERY_STATE : (unsigned)(effects >> READS_SHIFT) & EVERY_STATE;
}

static inline unsigned effects_written(Effects effects) {
    return effects & REENTERS ? EVERY_STATE : (unsigned)(effects >> WRITES_SHIFT) & EVERY_STATE;
}

// Whether the program could see a change afterwards in an array, the record or a special variable.
static inline bool effects_change_values(Effects effects) {
    return effects_written(effects) & STATE_BITS(ELEMENTS, RECORD, COUNTERS, MATCH, SPECIALS);
}

// The part of the state that holds a special variable.
static inline StateNumber special_state(Special special) {
    if (special == SPECIAL_RSTART || special == SPECIAL_RLENGTH)
        return STATE_MATCH;
    return special == SPECIAL_ERRNO ? STATE_ERROR : STATE_SPECIALS;
}

typedef enum Operation {
#define OPERATION(name, result, operands, effects, meaning) OP_##name,
#include "runtime/operations.def"
    OPERATION_COUNT
} Operation;

enum { MAX_OPERANDS = 4 };

typedef struct OperationInfo {
    char name[28];
    uint8_t result;                 // a Role
    uint8_t operands[MAX_OPERANDS]; // Roles, then ROLE_VOID
    uint8_t operand_count;
    Effects effects;
} OperationInfo;

extern const OperationInfo operation_table[OPERATION_COUNT];

static inline Storage role_storage(Role role) {
#define ROLE(name, storage, owned) [ROLE_##name] = STORAGE_##storage,
    static const uint8_t storages[] = {ROLES(ROLE)};
#undef ROLE
    return storages[role];
}

static inline bool role_is_owned(Role role) {
#define ROLE(name, storage, owned) [ROLE_##name] = (owned),
    static const bool ownership[] = {ROLES(ROLE)};
#undef ROLE
    return ownership[role];
}

static inline bool operation_has_operand(const OperationInfo *info, Role role) {
    return memchr(info->operands, (int)role, info->operand_count);
}

const char *storage_name(Storage storage);

// The built-ins that are not a single operation, since their arguments decide which operations they need.
typedef enum Form {
    NOT_A_FORM,
#define BUILTIN(name, spelling, dialect, result, operands, effects, meaning)
#define FORM(name, spelling, dialect, least, most) FORM_##name,
#include "runtime/builtins.def"
} Form;

// One row of builtins.def.
typedef struct Builtin {
    char name[16];
    Dialect dialect;
    int least, most; // arguments; `most` is -1 when there is no limit
    Form form;
    Operation operation; // unless it is a form
} Builtin;

extern const Builtin builtin_table[];
extern const size_t builtin_count;

// EACH_OPERAND(M, (A, B)) is M(A, a, 0) M(B, b, 1), for the macros that expand the table's rows.
#define EACH_OPERAND(M, operands) EACH_OPERAND_(M, OPERAND_COUNT operands, UNPARENTHESISED operands)
#define OPERAND_COUNT(...) FIFTH(__VA_ARGS__ __VA_OPT__(, ) 4, 3, 2, 1, 0, )
#define FIFTH(a, b, c, d, e, ...) e
#define EACH_OPERAND_(M, count, ...) EACH_OPERAND_COUNTED(M, count, __VA_ARGS__)
#define EACH_OPERAND_COUNTED(M, count, ...) EACH_OF_##count(M, __VA_ARGS__)
#define EACH_OF_0(M, ...)
#define EACH_OF_1(M, A) M(A, a, 0)
#define EACH_OF_2(M, A, B) EACH_OF_1(M, A) M(B, b, 1)
#define EACH_OF_3(M, A, B, C) EACH_OF_2(M, A, B) M(C, c, 2)
#define EACH_OF_4(M, A, B, C, D) EACH_OF_3(M, A, B, C) M(D, d, 3)

// BY_RESULT(role, NOTHING, TRUTH, OTHER) is the macro name that suits a result in that role.
#define BY_RESULT(role, nothing, truth, other) SECOND_OF(RESULT_IS_##role(nothing, truth), other, )
#define RESULT_IS_VOID(nothing, truth) , nothing
#define RESULT_IS_BOOL(nothing, truth) , truth
#define SECOND_OF(...) SECOND_OF_(__VA_ARGS__)
#define SECOND_OF_(first, second, ...) second
