#include "runtime/table/formatted_number.h"

#include "runtime/base/ascii.h"

#include <strings.h>

enum {
    LONGEST_FORMATTED_NUMBER = 64, // anything longer is prose
    GROUP_DIGITS = 3,              // between thousands separators
    CURRENCY_CODE_LETTERS = 3,
};

// The length of the separator of digits, currency sign or bracket that starts a text, or 0. It is not empty.
static size_t symbol_length(Text text) {
    static const char ascii_symbols[] = ",'$()[]<>~=\"";
    if ((unsigned char)text.bytes[0] < 0x80)
        return text.bytes[0] && strchr(ascii_symbols, text.bytes[0]);
    // clang-format off
    static const char symbols[][4] = {
        "€", "£", "¥", "₹", "₩", "₽", "’", "−", "–", "．", "，",
        "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", // spaces that are thin or do not break
        "\x80", "\xA3", "\xA0",                     // the euro, the pound and such a space in Windows-1252
    };
    // clang-format on
    for (size_t i = 0; i < COUNT_OF(symbols); i++)
        if (text_starts_with(text, symbols[i]))
            return strlen(symbols[i]);
    return 0;
}

bool starts_with_number_symbol(Text text) {
    return text.length && (symbol_length(text) || text.bytes[0] == '%');
}

static bool starts_with_wide_digit(Text text) {
    return text.length >= strlen("０") && memcmp(text.bytes, "０", strlen("０")) >= 0 &&
           memcmp(text.bytes, "９", strlen("９")) <= 0;
}

// The minus of a ledger, which comes last.
static bool is_trailing_sign(Text rest) {
    while (rest.length && rest.bytes[rest.length - 1] == ' ')
        rest.length--;
    return text_is(rest, "-") || text_is(rest, "−") || text_is(rest, "CR");
}

// What a text of digits, symbols and the punctuation of numbers turned out to hold.
typedef struct Figures {
    bool nonzero; // some digit is
    bool missed;  // the numeric prefix stops short of something that changes the value
} Figures;

// All false for any other text. A hyphen between digits is not such punctuation, which leaves dates alone.
static Figures figures_of(Text text) {
    Figures figures = {0};
    bool digits = false, interrupted = false, pointed = false;
    size_t late_zeroes = 0; // after the prefix: harmless as the cents of 3,00, but not as a group of 3,000
    for (size_t at = 0, length = 1; at < text.length; at += length, length = 1) {
        Text rest = text_slice(text, at, text.length);
        char byte = rest.bytes[0];
        if (ascii_is_digit(byte)) {
            digits = true;
            figures.nonzero |= byte != '0';
            late_zeroes += interrupted;
            figures.missed |= interrupted && (byte != '0' || late_zeroes == GROUP_DIGITS);
        } else if (starts_with_wide_digit(rest)) {
            digits = figures.nonzero = figures.missed = true;
            length = strlen("０");
        } else if (digits && is_trailing_sign(rest)) {
            return (Figures){figures.nonzero, true};
        } else if (byte == '.') {
            interrupted |= pointed;
            pointed = true;
        } else if (byte == ' ' || byte == '%') {
            interrupted |= digits;
        } else if (digits || (byte != '-' && byte != '+')) {
            length = symbol_length(rest);
            if (!length)
                return (Figures){0};
            // In 1.000,00 the comma shows that the point parts thousands.
            figures.missed |= pointed && byte == ',' && rest.length > 1 && ascii_is_digit(rest.bytes[1]);
            interrupted = true;
        }
    }
    return figures;
}

bool is_formatted_number(Text text) {
    if (text.length > LONGEST_FORMATTED_NUMBER)
        return false;
    Figures figures = figures_of(text);
    return figures.nonzero && figures.missed;
}

bool is_number_with_words(Text text) {
    if (text.length == 0 || text.length > LONGEST_FORMATTED_NUMBER)
        return false;
    char last = text.bytes[text.length - 1];
    if (text.bytes[0] == '#')
        return last == '!' || last == '?' || text_is(text, "#N/A");
    size_t letters = 0;
    while (letters < text.length && ascii_is_letter(text.bytes[letters]))
        letters++;
    Text rest = text_slice(text, letters, text.length);
    bool apart = letters == CURRENCY_CODE_LETTERS || (rest.length && !ascii_is_digit(rest.bytes[0]));
    return letters && apart && figures_of(rest).nonzero;
}

bool is_missing_value(Text text) {
    static const char words[][sizeof "missing"] = {"NA",   "N/A", "n.a.",    "#NA", "<NA>", "NaN", "NULL",
                                                   "None", "nil", "missing", "\\N", ".",    "?"};
    for (size_t i = 0; text.length && text.length < sizeof *words && i < COUNT_OF(words); i++)
        if ((text.bytes[0] | CASE_BIT) == (words[i][0] | CASE_BIT) && strlen(words[i]) == text.length &&
            strncasecmp(text.bytes, words[i], text.length) == 0)
            return true;
    return false;
}
