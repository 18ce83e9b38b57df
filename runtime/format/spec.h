// The syntax of printf formats. The compiler takes a constant format apart with this, and the runtime
// any other. Nothing here needs a Runtime or padded text; pieces are views of the format.
#pragma once

#include "runtime/base/ascii.h"
#include "runtime/base/text.h"

#include <stdint.h>

typedef enum FormatFlag {
    FORMAT_LEFT = 1 << 0,      // -
    FORMAT_PLUS = 1 << 1,      // +
    FORMAT_SPACE = 1 << 2,     // a blank
    FORMAT_ALTERNATE = 1 << 3, // #
    FORMAT_ZERO = 1 << 4,      // 0
    FORMAT_GROUPED = 1 << 5,   // '
} FormatFlag;

enum {
    NO_PRECISION = -1,
    // Precision too. It is high because sprintf("%*s", n, "") is how programs make long strings.
    FORMAT_MAX_WIDTH = 2000000000,
    // The precision of %a, %e, %f and %g. For %a and the # flag, libc works in memory of its own.
    FORMAT_MAX_FRACTION = 1000000,
    // For each of width and precision, which keeps a packed spec below 2^53.
    FORMAT_PACKED_BITS = 18,
};

typedef struct FormatSpec {
    char conversion; // one of "diouxXaAeEfFgGcs"
    uint8_t flags;
    int32_t width;
    int32_t precision;
} FormatSpec;

typedef enum FormatWants { FORMAT_WANTS_NUMBER, FORMAT_WANTS_TEXT, FORMAT_WANTS_EITHER } FormatWants;

static inline FormatWants format_wants(FormatSpec spec) {
    if (spec.conversion == 's')
        return FORMAT_WANTS_TEXT;
    return spec.conversion == 'c' ? FORMAT_WANTS_EITHER : FORMAT_WANTS_NUMBER;
}

// The conversion in lower case.
static inline char format_letter(FormatSpec spec) {
    return (char)(spec.conversion | CASE_BIT);
}

static inline bool format_is_floating(FormatSpec spec) {
    char letter = format_letter(spec);
    return letter == 'a' || letter == 'e' || letter == 'f' || letter == 'g';
}

// Only for a spec from a format that format_is_static accepts.
int64_t format_pack(FormatSpec spec);

static inline FormatSpec format_unpack(int64_t packed) {
    return (FormatSpec){.conversion = (char)(packed & 0xFF),
                        .flags = (uint8_t)(packed >> 8),
                        .width = (int32_t)(packed >> 16 & ((1 << FORMAT_PACKED_BITS) - 1)),
                        .precision = (int32_t)(packed >> (16 + FORMAT_PACKED_BITS)) + NO_PRECISION};
}

// Where a width, a precision or the value comes from: one of these, or an argument's position from 1.
enum { FORMAT_NO_ARGUMENT = 0, FORMAT_NEXT_ARGUMENT = -1 };

typedef enum FormatPieceKind {
    FORMAT_LITERAL,    // `text` is printed; so is a specification that means nothing, such as "%k"
    FORMAT_CONVERSION, // `spec` converts an argument
    FORMAT_MISTAKE,    // `text` is a message
} FormatPieceKind;

typedef struct FormatPiece {
    FormatPieceKind kind;
    Text text;
    FormatSpec spec;
    int32_t width_from, precision_from, value_from;
} FormatPiece;

// Moves the first piece of `*rest` to `*piece`. False when nothing is left.
bool format_next(Text *rest, FormatPiece *piece);

// Whether every piece is a literal, or a conversion that packs and takes just the next argument.
// Other formats (`*`, `%2$d`, a huge width, a mistake) are for format_pushed.
bool format_is_static(Text format);
