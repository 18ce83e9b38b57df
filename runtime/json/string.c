#include "runtime/json/string.h"

#include "runtime/base/utf8.h"

enum {
    UNICODE_ESCAPE_LENGTH = 2 + JSON_HEX_DIGITS,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_BITS = 10,
    FIRST_PAIRED = 0x10000,
    REPLACEMENT = 0xFFFD,
};

static const char ESCAPE_LETTERS[] = "\"\\bfnrt/", ESCAPED_BYTES[] = "\"\\\b\f\n\r\t/";

char json_escaped_byte(char letter) {
    return ESCAPED_BYTES[strchrnul(ESCAPE_LETTERS, letter) - ESCAPE_LETTERS];
}

static uint32_t code_of_escape(const char *backslash) {
    uint32_t code = 0;
    for (int i = 2; i < UNICODE_ESCAPE_LENGTH; i++)
        code = code << 4 | (uint32_t)json_hex_digit(backslash[i]);
    return code;
}

static bool is_surrogate(uint32_t code, uint32_t first) {
    return code >= first && code < first + (1 << SURROGATE_BITS);
}

// Returns the place after the escape, or after the pair of them. The closing quote stops any look ahead.
static const char *append_unicode_escape(Buffer *out, const char *at) {
    uint32_t code = code_of_escape(at);
    at += UNICODE_ESCAPE_LENGTH;
    if (is_surrogate(code, HIGH_SURROGATE) && at[0] == '\\' && at[1] == 'u' &&
        is_surrogate(code_of_escape(at), LOW_SURROGATE)) {
        code =
            FIRST_PAIRED + ((code - HIGH_SURROGATE) << SURROGATE_BITS) + code_of_escape(at) - LOW_SURROGATE;
        at += UNICODE_ESCAPE_LENGTH;
    }
    char *end = buffer_reserve(out, UTF8_MAX_BYTES);
    out->length += utf8_encode(utf8_can_encode(code) ? code : REPLACEMENT, end);
    return at;
}

Text json_unquote(Text quoted, Buffer *room) {
    const char *at = quoted.bytes + 1, *end = text_end(quoted) - 1;
    const char *escape = memchr(at, '\\', (size_t)(end - at));
    if (!escape)
        return (Text){at, (size_t)(end - at)};
    for (buffer_clear(room); escape; escape = memchr(at, '\\', (size_t)(end - at))) {
        buffer_append(room, (Text){at, (size_t)(escape - at)});
        if (escape[1] == 'u') {
            at = append_unicode_escape(room, escape);
        } else {
            buffer_append_byte(room, json_escaped_byte(escape[1]));
            at = escape + 2;
        }
    }
    buffer_append(room, (Text){at, (size_t)(end - at)});
    return buffer_text(room);
}

static void append_escape(Buffer *out, uint32_t code) {
    const char *known = code && code < UTF8_INVALID_BASE ? strchr(ESCAPED_BYTES, (int)code) : NULL;
    if (known)
        buffer_append_bytes(out, (char[]){'\\', ESCAPE_LETTERS[known - ESCAPED_BYTES]}, 2);
    else
        buffer_printf(out, "\\u%04x", code < UTF8_INVALID_BASE ? code : REPLACEMENT);
}

String *json_quote(Context *cx, Text text) {
    Buffer *out = buffer_clear(&cx->work[0]);
    buffer_append_byte(out, '"');
    size_t copied = 0;
    for (size_t at = 0; at < text.length;) {
        Utf8Character character = utf8_decode(text.bytes + at, text.length - at);
        uint32_t code = character.code;
        if (code < ' ' || code == '"' || code == '\\' || code >= UTF8_INVALID_BASE) {
            buffer_append(out, text_slice(text, copied, at));
            append_escape(out, code);
            copied = at + 1;
        }
        at += character.length;
    }
    buffer_append(out, text_slice(text, copied, text.length));
    buffer_append_byte(out, '"');
    return string_from_text(&cx->heap, buffer_text(out));
}
