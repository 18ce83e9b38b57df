#include "runtime/value/case.h"

#include "runtime/base/ascii.h"
#include "runtime/base/utf8.h"
#include "runtime/base/word.h"

#include <ctype.h>
#include <wctype.h>

// The value of a Case is the first letter of the alphabet that must change: 'A' or 'a'.

typedef enum Case { TO_LOWER = 'A', TO_UPPER = 'a' } Case;

enum { LETTERS = 26 };

// Adding to the low seven bits of each byte carries into the eighth if the byte is at least some bound.
static inline uint64_t word_change_case(uint64_t word, Case change) {
    uint64_t low = word & EACH_BYTE(0x7F);
    uint64_t from_first = low + EACH_BYTE(0x80 - change);
    uint64_t past_last = low + EACH_BYTE(0x80 - change - LETTERS);
    return word ^ (from_first & ~past_last & ~word & EACH_BYTE(0x80)) / (0x80 / CASE_BIT);
}

// Writes whole words. Returns whether the text is ASCII.
static inline bool bytes_change_case(char *out, Text text, Case change) {
    uint64_t seen = 0;
    for (size_t at = 0; at < text.length; at += WORD_BYTES) {
        uint64_t word = word_load(text.bytes + at);
        word_store(out + at, word_change_case(word, change));
        seen |= word_keep_first(word, text.length - at < WORD_BYTES ? text.length - at : WORD_BYTES);
    }
    return !(seen & EACH_BYTE(0x80));
}

static inline uint32_t locale_change_case(uint32_t code, Case change) {
    if (code >= UTF8_INVALID_BASE)
        return code;
    return change == TO_LOWER ? towlower(code) : towupper(code);
}

static inline char byte_change_case(char byte, Case change) {
    return (char)(change == TO_LOWER ? tolower((unsigned char)byte) : toupper((unsigned char)byte));
}

static inline uint32_t code_change_case(uint32_t code, Case change) {
    if (code < 0x80)
        return code - change < LETTERS ? code ^ CASE_BIT : code;
    return locale_change_case(code, change);
}

// The result has as many characters, but perhaps not as many bytes. It replaces the buffer's contents.
static Text characters_change_case(Buffer *buffer, Text text, Case change) {
    buffer_clear(buffer);
    for (size_t at = 0; at < text.length;) {
        Utf8Character character = utf8_decode(text.bytes + at, text.length - at);
        char *out = buffer_reserve(buffer, UTF8_MAX_BYTES);
        buffer->length += utf8_encode(code_change_case(character.code, change), out);
        at += character.length;
    }
    return buffer_text(buffer);
}

// In an eight-bit locale, finishes what bytes_change_case began.
static void high_bytes_change_case(char *bytes, size_t length, Case change) {
    for (size_t at = 0; at < length; at++)
        if ((unsigned char)bytes[at] >= 0x80)
            bytes[at] = byte_change_case(bytes[at], change);
}

// Writes whole words. False if the text needs characters_change_case instead.
static ALWAYS_INLINE bool change_case_bytewise(const Context *cx, char *out, Text text, Case change) {
    if (LIKELY(bytes_change_case(out, text, change)))
        return true;
    if (cx->settings.eight_bit)
        high_bytes_change_case(out, text.length, change);
    return !cx->settings.utf8;
}

// In a Turkic locale even an ASCII letter may change to one that is not, so libc is asked about each.
static NOINLINE String *change_turkic_case(Context *cx, Text text, Case change) {
    Buffer *buffer = buffer_clear(&cx->work[0]);
    for (size_t at = 0; at < text.length;) {
        Utf8Character character = utf8_decode(text.bytes + at, cx->settings.utf8 ? text.length - at : 1);
        char *out = buffer_reserve(buffer, UTF8_MAX_BYTES);
        if (cx->settings.utf8) {
            buffer->length += utf8_encode(locale_change_case(character.code, change), out);
        } else {
            *out = byte_change_case(text.bytes[at], change);
            buffer->length++;
        }
        at += character.length;
    }
    return string_from_text(&cx->heap, buffer_text(buffer));
}

static ALWAYS_INLINE String *change_case(Context *cx, Text text, Case change) {
    if (UNLIKELY(cx->settings.turkic_case))
        return change_turkic_case(cx, text, change);
    if (text.length == 1 && (unsigned char)text.bytes[0] < 0x80)
        return string_of_byte(&cx->heap, (char)word_change_case(word_load(text.bytes), change));
    String *string = string_allocate(&cx->heap, text.length);
    if (LIKELY(change_case_bytewise(cx, string_bytes(string), text, change))) {
        string->flags = STRING_SINGLE_BYTE;
        return string;
    }
    string_release(&cx->heap, string);
    return string_from_text(&cx->heap, characters_change_case(&cx->work[0], text, change));
}

String *text_to_lower(Context *cx, Text text) {
    return change_case(cx, text, TO_LOWER);
}

String *text_to_upper(Context *cx, Text text) {
    return change_case(cx, text, TO_UPPER);
}

Text text_fold(Context *cx, Buffer *buffer, Text text) {
    char *out = buffer_reserve(buffer_clear(buffer), text.length);
    if (change_case_bytewise(cx, out, text, TO_LOWER))
        return (Text){out, text.length};
    return characters_change_case(buffer, text, TO_LOWER);
}

// Removes the first character, and returns it in lower case.
static inline uint32_t take_folded(const Context *cx, Text *text) {
    Utf8Character first = utf8_decode(text->bytes, cx->settings.utf8 ? text->length : 1);
    *text = text_slice(*text, first.length, text->length);
    if (first.code >= UTF8_INVALID_BASE && cx->settings.eight_bit)
        return UTF8_INVALID_BASE + (uint32_t)tolower((int)(first.code - UTF8_INVALID_BASE));
    return code_change_case(first.code, TO_LOWER);
}

int text_compare_folded(Context *cx, Text left, Text right) {
    while (left.length && right.length) {
        int order = (int)take_folded(cx, &left) - (int)take_folded(cx, &right);
        if (order)
            return order;
    }
    return (left.length > 0) - (right.length > 0);
}
