#include "frontend/types/type.h"

#include <math.h>

static double least(double left, double right) {
    return left < right ? left : right;
}

static double greatest(double left, double right) {
    return left > right ? left : right;
}

Type type_of_range(double low, double high) {
    if (low < -INTEGER_LIMIT || high > INTEGER_LIMIT)
        return type_of_kinds(KIND_REAL);
    return (Type){KIND_INTEGER, low + 0.0, high + 0.0}; // adding 0 turns a bound of -0 into 0
}

Type type_of_number(double number) {
    int64_t integer = 0;
    bool whole = number_to_integer(number, &integer) && (integer != 0 || !signbit(number));
    return whole ? type_of_range(number, number) : type_of_kinds(KIND_REAL);
}

static double threshold_above(double bound) {
    if (bound <= 0)
        return 0;
    return bound <= EXACT_LIMIT ? EXACT_LIMIT : INTEGER_LIMIT;
}

Type type_widen(Type old, Type added) {
    Type joined = type_join(old, added);
    if (old.kinds & joined.kinds & KIND_INTEGER) {
        if (joined.low < old.low)
            joined.low = 0 - threshold_above(-joined.low);
        if (joined.high > old.high)
            joined.high = threshold_above(joined.high);
    }
    return joined;
}

Type type_as_number(Type type) {
    if (!type_within(type, KIND_INTEGER | KIND_UNSET))
        return type_of_kinds(KIND_REAL);
    return type.kinds & KIND_UNSET ? type_join(type_without(type, KIND_UNSET), type_of_range(0, 0)) : type;
}

static bool may_be_zero(Type type) {
    return type.low <= 0 && type.high >= 0;
}

static Type product(Type left, Type right) {
    if ((may_be_zero(left) && right.low < 0) || (may_be_zero(right) && left.low < 0))
        return type_of_kinds(KIND_REAL); // may be -0
    double a = left.low * right.low;
    double b = left.low * right.high;
    double c = left.high * right.low;
    double d = left.high * right.high;
    return type_of_range(least(least(a, b), least(c, d)), greatest(greatest(a, b), greatest(c, d)));
}

// The dividend's range is left out, so that `seed = seed * k % m` settles at once.
static Type remainder_of(Type left, Type right) {
    if (left.low < 0)
        return type_of_kinds(KIND_REAL); // may be -0
    return type_of_range(0, greatest(greatest(-right.low, right.high) - 1, 0));
}

Type type_of_arithmetic(Operator arithmetic, Type left, Type right) {
    if (!left.kinds || !right.kinds)
        return type_of_kinds(0);
    left = type_as_number(left);
    right = type_as_number(right);
    if (type_is_integer(left) && type_is_integer(right)) {
        switch (arithmetic) {
        case OPERATOR_ADD: return type_of_range(left.low + right.low, left.high + right.high);
        case OPERATOR_SUBTRACT: return type_of_range(left.low - right.high, left.high - right.low);
        case OPERATOR_MULTIPLY: return product(left, right);
        case OPERATOR_MODULO: return remainder_of(left, right);
        case OPERATOR_NONE:
        case OPERATOR_DIVIDE:
        case OPERATOR_POWER: break;
        }
    }
    return type_of_kinds(KIND_REAL);
}

Type type_of_negation(Type operand) {
    return type_of_arithmetic(OPERATOR_MULTIPLY, operand, type_of_range(-1, -1));
}

bool type_is_exact(Type type) {
    return type.low > -EXACT_LIMIT && type.high < EXACT_LIMIT;
}

Storage type_storage(Type type) {
    if (type_within(type, KIND_INTEGER))
        return STORAGE_INTEGER;
    if (type_within(type, KINDS_NUMBER))
        return STORAGE_NUMBER;
    if (type_within(type, KINDS_NUMERIC))
        return STORAGE_OPTIONAL;
    return type.kinds == KIND_STRING ? STORAGE_STRING : STORAGE_VALUE;
}

const char *type_describe(Type type) {
    bool unset = type.kinds & KIND_UNSET;
    unsigned kinds = type_without(type, KIND_UNSET).kinds;
    if (!kinds)
        return unset ? "unset" : "unused";
    if (kinds == KIND_INTEGER)
        return unset ? "integer or unset" : "integer";
    if (kinds == KIND_REAL)
        return unset ? "number or unset" : "number";
    if (kinds == KIND_STRING)
        return unset ? "string or unset" : "string";
    return "dynamic";
}
