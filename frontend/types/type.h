// The types that inference works with: a set of kinds of value, and a range for the integers among them.
//
// awk has only doubles. KIND_INTEGER says that a double is whole, is not -0, and lies in a range that an
// int64_t holds. Ranges are computed in doubles too, and so they round as the values do: 2^53 + 1 is 2^53,
// which is why a counter that only ever steps by one has a finite range, and can live in an integer register.
#pragma once

#include "frontend/ast.h"

typedef enum Kind {
    KIND_UNSET = 1 << 0,
    KIND_INTEGER = 1 << 1,
    KIND_REAL = 1 << 2, // any double
    KIND_STRING = 1 << 3,
    KIND_INPUT = 1 << 4, // text that may compare as a number: a string or a short decimal
    KIND_REGEX = 1 << 5,
    KIND_ARRAY = 1 << 6,

    KINDS_NUMBER = KIND_INTEGER | KIND_REAL,
    KINDS_NUMERIC = KINDS_NUMBER | KIND_UNSET,
    KINDS_FROM_INPUT = KIND_INPUT | KIND_REAL, // input that spells an integer is stored as that number
    KINDS_BIGNUM = KINDS_FROM_INPUT, // under -M: like input, a double or else a reference that is numeric
    KINDS_SCALAR = KIND_UNSET | KIND_REAL | KIND_STRING | KIND_INPUT | KIND_REGEX,
    KINDS_ANY = KINDS_SCALAR | KIND_ARRAY,
} Kind;

// A type with no kinds has no values. It is the type of code that never runs, and where inference starts.
typedef struct Type {
    unsigned kinds;   // never both KIND_INTEGER and KIND_REAL
    double low, high; // with KIND_INTEGER; otherwise 0
} Type;

// From here up, doubles no longer hold every integer.
static const double EXACT_LIMIT = 0x1p53;

// The bound on an integer's range. Steps of up to 512 are lost to rounding here, so a counter stops growing,
// and the sum of a value and its step still fits an int64_t.
static const double INTEGER_LIMIT = 0x1p62;

// No address space holds more things than this.
static const double COUNT_LIMIT = 0x1p47;

static inline Type type_of_kinds(unsigned kinds) {
    return (Type){kinds, 0, 0};
}

static inline bool type_within(Type type, unsigned kinds) {
    return (type.kinds & ~kinds) == 0;
}

static inline bool type_is_integer(Type type) {
    return type.kinds == KIND_INTEGER;
}

static inline bool type_is_constant(Type type) {
    return type_is_integer(type) && type.low == type.high;
}

static inline bool type_equal(Type left, Type right) {
    return left.kinds == right.kinds && left.low == right.low && left.high == right.high;
}

static inline Type type_without(Type type, Kind kind) {
    type.kinds &= ~(unsigned)kind;
    return type;
}

Type type_of_range(double low, double high);
Type type_of_number(double number);

// The type of what an operation gives in that role.
static inline Type type_of_role(Role role) {
    Storage storage = role_storage(role);
    if (storage == STORAGE_VOID)
        return type_of_kinds(0);
    if (storage == STORAGE_BOOL)
        return (Type){KIND_INTEGER, 0, 1};
    if (storage == STORAGE_INTEGER)
        return role == ROLE_COUNT ? (Type){KIND_INTEGER, 0, COUNT_LIMIT}
                                  : (Type){KIND_INTEGER, -EXACT_LIMIT, EXACT_LIMIT};
    if (storage == STORAGE_NUMBER)
        return type_of_kinds(KIND_REAL);
    if (storage == STORAGE_OPTIONAL)
        return type_of_kinds(KIND_REAL | KIND_UNSET);
    if (storage == STORAGE_STRING || storage == STORAGE_TEXT)
        return type_of_kinds(KIND_STRING);
    return type_of_kinds(storage == STORAGE_ARRAY ? KIND_ARRAY : KINDS_SCALAR);
}

static inline Type type_join(Type left, Type right) {
    unsigned kinds = left.kinds | right.kinds;
    if (kinds & KIND_REAL)
        return type_of_kinds(kinds & ~(unsigned)KIND_INTEGER);
    if (left.kinds & right.kinds & KIND_INTEGER)
        return (Type){kinds, left.low < right.low ? left.low : right.low,
                      left.high > right.high ? left.high : right.high};
    Type ranged = left.kinds & KIND_INTEGER ? left : right;
    return (Type){kinds, ranged.low, ranged.high};
}

static inline bool type_contains(Type whole, Type part) {
    return type_equal(type_join(whole, part), whole);
}

// Like type_join, but a bound that moves jumps to the next of a few thresholds, so that iteration ends.
Type type_widen(Type old, Type added);

Type type_as_number(Type type);
Type type_of_arithmetic(Operator arithmetic, Type left, Type right);
Type type_of_negation(Type operand);

// Whether every integer of this type is below 2^53 in magnitude, so that none can be the result of rounding.
bool type_is_exact(Type type);

// The narrowest way to hold a scalar of this type.
Storage type_storage(Type type);

// "integer", "number", "string", "dynamic", "unset" or "unused"; the first three may end in " or unset".
const char *type_describe(Type type);
