#include "runtime/base/utf8.h"

#include "runtime/base/size.h"
#include "runtime/base/word.h"

Utf8Character utf8_decode_multibyte(const char *bytes, size_t available) {
    static const uint32_t smallest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    unsigned char first = (unsigned char)bytes[0];
    Utf8Character invalid = {UTF8_INVALID_BASE + first, 1};
    uint32_t length = utf8_length_from_lead(first);
    if (first < 0xC2 || first > 0xF4 || length > available)
        return invalid;

    uint32_t code = first & (0x7FU >> length);
    for (uint32_t i = 1; i < length; i++) {
        unsigned char next = (unsigned char)bytes[i];
        if ((next & 0xC0) != 0x80)
            return invalid;
        code = code << 6 | (next & 0x3FU);
    }
    if (code < smallest[length] || !utf8_can_encode(code))
        return invalid;
    return (Utf8Character){code, length};
}

size_t utf8_encode(uint32_t code, char *bytes) {
    if (code < 0x80 || code >= UTF8_INVALID_BASE) {
        bytes[0] = (char)(code & 0xFF);
        return 1;
    }
    size_t length = 2 + (size_t)(code >= 0x800) + (size_t)(code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)((0xFF00U >> length & 0xFF) | code);
    return length;
}

size_t utf8_ascii_prefix(Text text) {
    size_t at = 0;
    for (uint64_t words[2]; at + sizeof words <= text.length; at += sizeof words) {
        memcpy(words, text.bytes + at, sizeof words);
        if ((words[0] | words[1]) & EACH_BYTE(0x80))
            break;
    }
    while (at < text.length && (unsigned char)text.bytes[at] < 0x80)
        at++;
    return at;
}

size_t utf8_count(Text text) {
    size_t count = utf8_ascii_prefix(text);
    for (size_t at = count; at < text.length; count++)
        at += utf8_decode(text.bytes + at, text.length - at).length;
    return count;
}

size_t utf8_skip(Text text, size_t characters) {
    size_t at = utf8_ascii_prefix(text_slice(text, 0, smaller(characters, text.length)));
    for (size_t count = at; count < characters && at < text.length; count++)
        at += utf8_decode(text.bytes + at, text.length - at).length;
    return at;
}
