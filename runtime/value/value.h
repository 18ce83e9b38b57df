// The dynamic value, and the layout of the strings it can hold.
//
// A Value is one word. A number is its own IEEE bits, so boxing one costs nothing and a vector of Values
// that holds numbers is a vector of doubles. Everything else hides in NaNs that arithmetic never
// produces (hardware makes only 0x7FF8... and 0xFFF8...), with a pointer in the low 48 bits:
//
//     0xFFF9 pointer   a string
//     0xFFFA pointer   a string from input, which compares as a number if it looks like one
//     0xFFFB pointer   a typed regex, as its source string
//     0xFFFC pointer   an array
//     0xFFFD pointer   under -M, a large integer or a fraction: see runtime/bignum/bignum.h
//     0xFFFE decimal   input such as "-12.50", held in the word itself: see below
//     all ones - 1     unset: both "" and 0
//     all ones         absent: a hole in an array's storage, never seen by a program
//
// Most numbers in data are short decimals. Such a one is held as its sign (1 bit), its count of decimals (4)
// and its digits as an integer (43). That rebuilds its text, and gives its number by one division of two
// exact doubles, which rounds correctly. It acts just as the input string would, but is not counted.
//
// Strings and arrays are reference counted. A function borrows its arguments and its caller owns a
// String * or Value that it returns, unless its comment says otherwise.
#pragma once

#include "runtime/base/compiler.h"
#include "runtime/base/text.h"

#include <stdint.h>

typedef struct Heap Heap;
typedef struct Context Context;
typedef struct Array Array;
typedef struct Regex Regex;
typedef struct Stream Stream;

// Lengths and indices are `long`s, so with `long long` here alias analysis knows that storing a Value
// leaves every length and index as it was.
typedef struct Value {
    unsigned long long bits;
} Value;

typedef enum StringFlag {
    STRING_CONVERTED = 1 << 0,   // `number` holds the value of the numeric prefix
    STRING_NUMERIC = 1 << 1,     // with STRING_CONVERTED: the whole string looks like a number
    STRING_SINGLE_BYTE = 1 << 2, // each character is known to be one byte
    STRING_INDEXED = 1 << 3,     // `index_slot` was taken for these contents
    STRING_BOOLEAN = 1 << 4,     // with STRING_NUMERIC: made by mkbool(), which only typeof() can tell

    // What has been done with input that is not a number, for the warnings of table/warnings.h.
    STRING_USED_AS_NUMBER = 1 << 5,
    STRING_COMPARED_WITH_NUMBER = 1 << 6,
} StringFlag;

// Immutable while shared. The bytes are padded (see text.h) but not NUL-terminated. A short string holds them
// itself. A long one holds a StringView of a block that others may share: see long_string.h.
typedef struct String {
    uint32_t references;
    uint16_t flags;
    uint8_t size_class;
    uint8_t index_slot; // which of the character indexes for short strings it had last
    size_t length;
    union {
        double number;
        struct String *next_free;
    };
    char inside[]; // read it through string_text
} String;

enum { LONG_STRING = 473 }; // the least length of one: below it, copying costs no more than sharing

typedef struct StringBlock StringBlock;

typedef struct __attribute__((may_alias)) StringView {
    char *bytes;
    StringBlock *block;
} StringView;

// What a String and an Array both start with.
typedef uint32_t ReferenceCount;

typedef enum Tag { TAG_STRING = 0xFFF9, TAG_INPUT, TAG_REGEX, TAG_ARRAY, TAG_BIGNUM, TAG_DECIMAL } Tag;
enum { TAG_SHIFT = 48 };

enum { DECIMAL_DIGIT_BITS = 43, DECIMAL_SCALES = 16 };

// Every integer up to this magnitude is a double.
#define EXACT_INTEGER_LIMIT ((int64_t)1 << 53)

enum { FRACTION_BITS = 52, EXPONENT_BIAS = 1023 }; // of a double

#define SIGN_BIT (1ULL << 63)
#define INFINITY_BITS (0x7FFULL << FRACTION_BITS)
#define ABSENT_BITS (~0ULL)
#define UNSET_BITS (~1ULL)
#define VALUE_ABSENT ((Value){ABSENT_BITS})
#define VALUE_UNSET ((Value){UNSET_BITS})

static inline bool string_is_long(const String *string) {
    return string->length >= LONG_STRING;
}

static inline const StringView *string_view(const String *string) {
    return (const StringView *)string->inside;
}

static inline char *string_bytes(const String *string) {
    return string_is_long(string) ? string_view(string)->bytes : (char *)string->inside;
}

static inline Text string_text(const String *string) {
    return (Text){string_bytes(string), string->length};
}

// Boxing and unboxing move no references.

static inline Value value_of_number(double number) {
    Value value;
    memcpy(&value.bits, &number, sizeof number);
    return value;
}

static inline Value value_of_pointer(Tag tag, const void *pointer) {
    return (Value){(unsigned long long)tag << TAG_SHIFT | (uintptr_t)pointer};
}

static inline Value value_of_string(const String *string) {
    return value_of_pointer(TAG_STRING, string);
}

static inline Value value_of_array(const Array *array) {
    return value_of_pointer(TAG_ARRAY, array);
}

static inline double value_as_number(Value value) {
    double number;
    memcpy(&number, &value.bits, sizeof number);
    return number;
}

static inline void *value_as_pointer(Value value) {
    return (void *)(uintptr_t)(value.bits & ((1ULL << TAG_SHIFT) - 1));
}

static inline String *value_as_string(Value value) {
    return value_as_pointer(value);
}

static inline Array *value_as_array(Value value) {
    return value_as_pointer(value);
}

static inline bool value_has_tag(Value value, Tag tag) {
    return value.bits >> TAG_SHIFT == tag;
}

static inline bool value_is_number(Value value) {
    return value.bits >> TAG_SHIFT < TAG_STRING;
}

// A number other than NaN. Fast paths prefer this test, which needs no move to an integer register.
static inline bool value_is_ordinary_number(Value value) {
    return !__builtin_isnan(value_as_number(value));
}

static inline bool value_is_unset(Value value) {
    return value.bits == VALUE_UNSET.bits;
}

static inline bool value_is_absent(Value value) {
    return value.bits == VALUE_ABSENT.bits;
}

static inline bool value_is_array(Value value) {
    return value_has_tag(value, TAG_ARRAY);
}

static inline bool value_is_bignum(Value value) {
    return value_has_tag(value, TAG_BIGNUM);
}

static inline bool value_is_any_number(Value value) {
    return value_is_number(value) || value_is_bignum(value);
}

// Whether value_as_string applies: a string, input or a typed regex.
static inline bool value_holds_string(Value value) {
    return (value.bits >> TAG_SHIFT) - TAG_STRING <= TAG_REGEX - TAG_STRING;
}

static inline bool value_is_counted(Value value) {
    return (value.bits >> TAG_SHIFT) - TAG_STRING <= TAG_BIGNUM - TAG_STRING;
}

// The digits are below 2^DECIMAL_DIGIT_BITS, and the decimals fewer than DECIMAL_SCALES.
static inline Value value_of_decimal(bool negative, uint64_t digits, size_t decimals) {
    uint64_t scale = (negative ? DECIMAL_SCALES : 0) + decimals;
    return (Value){(uint64_t)TAG_DECIMAL << TAG_SHIFT | scale << DECIMAL_DIGIT_BITS | digits};
}

static inline uint64_t value_decimal_digits(Value value) {
    return value.bits & ((1ULL << DECIMAL_DIGIT_BITS) - 1);
}

// The count of decimals, plus DECIMAL_SCALES if it is negative.
static inline size_t value_decimal_scale(Value value) {
    return (value.bits >> DECIMAL_DIGIT_BITS) % ((size_t)2 * DECIMAL_SCALES);
}

static inline double value_decimal_number(Value value) {
    static const double divisors[2 * DECIMAL_SCALES] = {
        1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10,  1e11,  1e12,  1e13,  1e14,  1e15,
        -1e0, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7, -1e8, -1e9, -1e10, -1e11, -1e12, -1e13, -1e14, -1e15};
    return (double)(int64_t)value_decimal_digits(value) / divisors[value_decimal_scale(value)];
}

// Whether `number` is a whole number that an int64_t holds, which is then stored. -0 gives 0.
static inline bool number_to_integer(double number, int64_t *integer) {
#if defined(__x86_64__)
    // The instruction is defined for every input, which saves the range check that C's cast needs.
    typedef double Pair __attribute__((vector_size(16)));
    *integer = __builtin_ia32_cvttsd2si64((Pair){number, 0});
#else
    *integer = number >= -0x1p63 && number < 0x1p63 ? (int64_t)number : 0;
#endif
    return (double)*integer == number;
}
