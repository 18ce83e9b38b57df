// GMP and MPFR, which are loaded only under -M. A call is written `mp.mpz_and(...)`, or `(mp.mpfr_set)(...)`
// where the library's header also has a macro of that name.
#pragma once

#include <gmp.h>
#include <mpfr.h>

// clang-format off
#define MP_FUNCTIONS(F)                                                                                      \
    F(mp_set_memory_functions) F(mpn_add) F(mpn_sub) F(mpn_mul) F(mpn_tdiv_qr) F(mpn_mod_1)  \
    F(mpz_init) F(mpz_clear) F(mpz_set_str) F(mpz_get_str) F(mpz_sizeinbase) F(mpz_cmp)        \
    F(mpz_cmpabs) F(mpz_get_d_2exp) F(mpz_pow_ui)                                                            \
    F(mpz_and) F(mpz_ior) F(mpz_xor) F(mpz_com) F(mpz_mul_2exp) F(mpz_tdiv_q_2exp)                           \
    F(mpfr_get_version) F(mpfr_free_cache) F(mpfr_init2) F(mpfr_clear) F(mpfr_set_prec) F(mpfr_min_prec)     \
    F(mpfr_set_emin) F(mpfr_set_emax) F(mpfr_check_range) F(mpfr_subnormalize)                               \
    F(mpfr_set) F(mpfr_set_d) F(mpfr_set_z) F(mpfr_strtofr) F(mpfr_get_d) F(mpfr_get_z) F(mpfr_snprintf)     \
    F(mpfr_integer_p) F(mpfr_cmp3) F(mpfr_cmp_z) F(mpfr_neg) F(mpfr_abs)                                     \
    F(mpfr_add) F(mpfr_sub) F(mpfr_mul) F(mpfr_div) F(mpfr_fmod) F(mpfr_pow)                                 \
    F(mpfr_add_z) F(mpfr_sub_z) F(mpfr_z_sub) F(mpfr_mul_z) F(mpfr_div_z) F(mpfr_pow_z)                      \
    F(mpfr_rint_trunc) F(mpfr_rint_floor) F(mpfr_rint_ceil) F(mpfr_rint_round)                               \
    F(mpfr_sqrt) F(mpfr_exp) F(mpfr_log) F(mpfr_log2) F(mpfr_log10) F(mpfr_erf) F(mpfr_lgamma) F(mpfr_hypot) \
    F(mpfr_sin) F(mpfr_cos) F(mpfr_tan) F(mpfr_asin) F(mpfr_acos) F(mpfr_atan) F(mpfr_atan2)                 \
    F(mpfr_sinh) F(mpfr_cosh) F(mpfr_tanh)
// clang-format on

typedef struct Libraries {
#define DECLARE(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses)
    MP_FUNCTIONS(DECLARE)
#undef DECLARE
    const char *gmp_release;
} Libraries;

// Like the libraries themselves, this belongs to the process.
extern Libraries mp;

// Returns NULL, or the name of a library that cannot be loaded. If the libraries later run out of memory,
// that is reported as any other lack of it is.
const char *libraries_load(void);
