// Starting and ending -M, and its variables: PREC, ROUNDMODE and some elements of PROCINFO.
#include "runtime/bignum/number.h"

#include "runtime/array/facts.h"
#include "runtime/base/ascii.h"
#include "runtime/value/convert.h"

#include <stdlib.h>
#include <strings.h>

static const IeeeFormat IEEE_FORMATS[] = {
    {"half", 11, -23, 16},        {"single", 24, -148, 128},     {"double", 53, -1073, 1024},
    {"quad", 113, -16493, 16384}, {"oct", 237, -262377, 262144},
};

static double to_number(Context *cx, Value bignum) {
    return bignum_to_double(cx, bignum_in(bignum));
}

void bignums_start(Context *cx) {
    const char *missing = libraries_load();
    if (missing)
        report_fatal(&cx->reporter, "-M needs the library %s, which cannot be loaded", missing);
    BignumState *state = memory_allocate_zeroed(1, sizeof *state);
    state->rounding = MPFR_RNDN;
    mp.mpz_init(state->result);
    for (size_t i = 0; i < COUNT_OF(state->integers); i++) {
        mp.mpz_init(state->integers[i]);
        mp.mpfr_init2(state->fractions[i], DOUBLE_PRECISION);
    }
    cx->bignums =
        (Bignums){state, DOUBLE_PRECISION, to_number, bignum_append, bignum_order_numbers, bignum_format};
}

void bignums_free(Context *cx) {
    BignumState *state = cx->bignums.state;
    if (!state)
        return;
    mp.mpz_clear(state->result);
    for (size_t i = 0; i < COUNT_OF(state->integers); i++) {
        mp.mpz_clear(state->integers[i]);
        mp.mpfr_clear(state->fractions[i]);
    }
    mp.mpfr_free_cache();
    buffer_free(&state->text);
    free(state);
}

// As a C string, which lasts until the next number is spelled.
static const char *spelling_of(Context *cx, Special special) {
    value_append(cx, buffer_clear(&cx->digits), cx->specials[special], SPECIAL_CONVFMT);
    return buffer_c_string(&cx->digits);
}

void bignums_precision_changed(Context *cx) {
    const char *spelling = spelling_of(cx, SPECIAL_PREC);
    for (const IeeeFormat *format = IEEE_FORMATS; format < IEEE_FORMATS + COUNT_OF(IEEE_FORMATS); format++) {
        if (strcasecmp(spelling, format->name) == 0) {
            cx->bignums.state->format = format;
            cx->bignums.precision = format->precision;
            return;
        }
    }
    double bits = value_to_number(cx, cx->specials[SPECIAL_PREC]);
    if (!(bits >= MPFR_PREC_MIN && bits < (double)MPFR_PREC_MAX)) {
        report_warning(&cx->reporter,
                       "PREC must be a number of bits, or half, single, double, quad or oct; `%s` is ignored",
                       spelling);
        return;
    }
    bignum_require_room(cx, bits);
    cx->bignums.state->format = NULL;
    cx->bignums.precision = (int64_t)bits;
}

void bignums_rounding_changed(Context *cx) {
    static const char letters[] = "nzuda";
    static const mpfr_rnd_t modes[] = {MPFR_RNDN, MPFR_RNDZ, MPFR_RNDU, MPFR_RNDD, MPFR_RNDA};
    const char *spelling = spelling_of(cx, SPECIAL_ROUNDMODE);
    const char *letter = strlen(spelling) == 1 ? strchr(letters, spelling[0] | CASE_BIT) : NULL;
    if (letter)
        cx->bignums.state->rounding = modes[letter - letters];
    else
        report_warning(&cx->reporter, "ROUNDMODE must be N, Z, U, D or A; `%s` is ignored", spelling);
}

void bignums_describe(Context *cx) {
    Array *information = special_array(cx, SPECIAL_PROCINFO);
    Buffer *version = &cx->bignums.state->text;
    buffer_printf(buffer_clear(version), "GNU MP %s", mp.gmp_release);
    array_put_string(cx, information, "gmp_version", buffer_c_string(version));
    buffer_printf(buffer_clear(version), "GNU MPFR %s", mp.mpfr_get_version());
    array_put_string(cx, information, "mpfr_version", buffer_c_string(version));
    array_put_number(cx, information, "prec_min", MPFR_PREC_MIN);
    array_put_number(cx, information, "prec_max", (double)MOST_BITS);
}
