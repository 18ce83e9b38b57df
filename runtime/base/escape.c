#include "runtime/base/escape.h"

#include "runtime/base/ascii.h"

enum { MAX_OCTAL_DIGITS = 3, MAX_HEX_DIGITS = 2 };

int hex_digit_value(char digit) {
    if (ascii_is_digit(digit))
        return digit - '0';
    int letter = digit | CASE_BIT;
    return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

static Escape decode_digits(Text text, int base, size_t most) {
    size_t length = 0;
    int value = 0;
    for (; length < text.length && length < most; length++) {
        int digit = hex_digit_value(text.bytes[length]);
        if (digit < 0 || digit >= base)
            break;
        value = value * base + digit;
    }
    return (Escape){length, (char)value};
}

Escape escape_decode(Text text) {
    static const char letters[] = "abfnrtv\\\"/";
    static const char meanings[] = "\a\b\f\n\r\t\v\\\"/";
    if (text.length == 0)
        return (Escape){0};
    const char *letter = memchr(letters, text.bytes[0], sizeof letters - 1);
    if (letter)
        return (Escape){1, meanings[letter - letters]};
    if (text.bytes[0] != 'x')
        return decode_digits(text, 8, MAX_OCTAL_DIGITS);
    Escape escape = decode_digits(text_slice(text, 1, text.length), 16, MAX_HEX_DIGITS);
    if (escape.length)
        escape.length++;
    return escape;
}

static size_t line_end_length(Text text) {
    size_t carriage_return = text.length && text.bytes[0] == '\r';
    return text.length > carriage_return && text.bytes[carriage_return] == '\n' ? carriage_return + 1 : 0;
}

void escape_expand(Buffer *out, Text text) {
    const char *backslash;
    while (text.length && (backslash = memchr(text.bytes, '\\', text.length - 1))) {
        size_t plain = (size_t)(backslash - text.bytes);
        buffer_append_bytes(out, text.bytes, plain);
        text = text_slice(text, plain + 1, text.length);
        Escape escape = escape_decode(text);
        if (escape.length)
            buffer_append_byte(out, escape.byte);
        text = text_slice(text, escape.length ? escape.length : line_end_length(text), text.length);
    }
    buffer_append_bytes(out, text.bytes, text.length);
}

void escape_print(Text text, FILE *out) {
    fputc('"', out);
    for (size_t i = 0; i < text.length; i++) {
        unsigned char byte = (unsigned char)text.bytes[i];
        if (byte == '\n' || byte == '\t')
            fputs(byte == '\n' ? "\\n" : "\\t", out);
        else if (byte == '"' || byte == '\\')
            fprintf(out, "\\%c", byte);
        else if (byte < ' ')
            fprintf(out, "\\%03o", byte);
        else
            fputc(byte, out);
    }
    fputc('"', out);
}
