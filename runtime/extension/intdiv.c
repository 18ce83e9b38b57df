// @load "intdiv": the quotient and remainder of two integers. Under -M both are exact at any size, which
// int(a / b) is not.
#include "runtime/builtins.h"

#include "runtime/array/facts.h"
#include "runtime/bignum/bignum.h"
#include "runtime/value/convert.h"

#include <math.h>

static bool divide_doubles(double dividend, double divisor, Value *quotient, Value *remainder) {
    if (!isfinite(dividend) || !isfinite(divisor) || divisor == 0)
        return false;
    *quotient = value_of_number(trunc(dividend / divisor) + 0.0);
    *remainder = value_of_number(fmod(dividend, divisor) + 0.0);
    return true;
}

int64_t builtin_intdiv(Runtime *rt, Value dividend, Value divisor, Array *result) {
    Context *cx = &rt->cx;
    Value quotient, remainder;
    bool divided = cx->settings.bignum
                       ? bignum_divide_integers(cx, dividend, divisor, &quotient, &remainder)
                       : divide_doubles(trunc(value_to_number(cx, dividend)),
                                        trunc(value_to_number(cx, divisor)), &quotient, &remainder);
    array_clear(&cx->heap, result); // only now, since the operands may be its elements
    if (!divided) {
        report_warning(&cx->reporter, "intdiv needs finite numbers, and cannot divide by zero");
        return -1;
    }
    array_put(cx, result, text_of("quotient"), quotient);
    array_put(cx, result, text_of("remainder"), remainder);
    return 0;
}
