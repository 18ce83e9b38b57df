// Hints to the C compiler, and idioms of the preprocessor, under readable names.
#pragma once

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

// The slow half of a helper: kept out of line and laid out away from the loop that calls it.
#define COLD __attribute__((cold, noinline))
#define NOINLINE __attribute__((noinline))
#define ALWAYS_INLINE inline __attribute__((always_inline))

// Reads memory but writes none, so that values stay in registers across the call.
#define READ_ONLY __attribute__((pure))

#define PRINTF_LIKE(format_index, first_index) __attribute__((format(printf, format_index, first_index)))

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// `UNPARENTHESISED (a, b)` is `a, b`, which lets one argument of a macro be a list.
#define UNPARENTHESISED(...) __VA_ARGS__
