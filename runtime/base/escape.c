#include "runtime/base/escape.h"

#include "runtime/base/ascii.h"

#include <ctype.h>
#include <wchar.h>

enum { MAX_OCTAL_DIGITS = 3, MAX_HEX_DIGITS = 2, MAX_UNICODE_DIGITS = 8 };

int hex_digit_value(char digit) {
    if (ascii_is_digit(digit))
        return digit - '0';
    int letter = digit | CASE_BIT;
    return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

// Reads at most `most` digits, from `start`. Returns where they end, or 0 if there are none.
static size_t scan_code(Text text, size_t start, int base, size_t most, uint32_t *code) {
    size_t end = start;
    for (; end < text.length && end - start < most; end++) {
        int digit = hex_digit_value(text.bytes[end]);
        if (digit < 0 || digit >= base)
            break;
        *code = *code * (uint32_t)base + (uint32_t)digit;
    }
    return end > start ? end : 0;
}

static Escape encode_character(size_t length, uint32_t code) {
    Escape escape = {length, 1, "?"};
    int byte = wctob(code);
    if (byte != EOF && isprint(byte))
        escape.bytes[0] = (char)byte;
    else if (utf8_can_encode(code))
        escape.size = utf8_encode(code, escape.bytes);
    return escape;
}

Escape escape_decode(Text text) {
    static const char letters[] = "abfnrtv\\\"/";
    static const char meanings[] = "\a\b\f\n\r\t\v\\\"/";
    if (text.length == 0)
        return (Escape){0};
    const char *letter = memchr(letters, text.bytes[0], sizeof letters - 1);
    if (letter)
        return (Escape){1, 1, {meanings[letter - letters]}};
    uint32_t code = 0;
    if (text.bytes[0] == 'u') {
        size_t length = scan_code(text, 1, 16, MAX_UNICODE_DIGITS, &code);
        return length ? encode_character(length, code) : (Escape){0};
    }
    size_t length = text.bytes[0] == 'x' ? scan_code(text, 1, 16, MAX_HEX_DIGITS, &code)
                                         : scan_code(text, 0, 8, MAX_OCTAL_DIGITS, &code);
    return (Escape){length, 1, {(char)code}};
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
            buffer_append_bytes(out, escape.bytes, escape.size);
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
