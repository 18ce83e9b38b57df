// length() and substr(), which count characters. A substring is a view of its argument.
//
// In UTF-8 a call takes constant time, after the first, on a String or on a part of the current record.
#pragma once

#include "runtime/value/context.h"
#include "runtime/value/string.h"

// utf8_count, quicker for short text because it is padded.
READ_ONLY size_t characters_count(Text padded);

int64_t text_characters_slowly(Context *cx, Text text);
int64_t string_characters_slowly(Context *cx, String *string);
int64_t part_characters_slowly(const String *whole, Text part);
Text text_substring_slowly(Context *cx, Text text, int64_t start, int64_t count);
Text string_substring_slowly(Context *cx, String *string, int64_t start, int64_t count);

// Whether each character of the text is known to be one byte. False proves nothing.
static inline bool text_is_single_byte(const Context *cx, Text text) {
    const CharacterIndexes *indexes = &cx->characters;
    return !cx->settings.utf8 ||
           ((uintptr_t)text.bytes - (uintptr_t)indexes->ascii_record.bytes < indexes->ascii_record.length &&
            indexes->indexed_generation == *indexes->record_generation);
}

static inline int64_t text_characters(Context *cx, Text text) {
    return LIKELY(text_is_single_byte(cx, text)) ? (int64_t)text.length : text_characters_slowly(cx, text);
}

static inline int64_t string_characters(Context *cx, String *string) {
    if (LIKELY(string->flags & STRING_SINGLE_BYTE))
        return (int64_t)string->length;
    return string_characters_slowly(cx, string);
}

// For a substring of `whole`.
static inline int64_t part_characters(const String *whole, Text part) {
    return LIKELY(whole->flags & STRING_SINGLE_BYTE) ? (int64_t)part.length
                                                     : part_characters_slowly(whole, part);
}

// The string's length if each of its characters is one byte, and otherwise 0.
static inline int64_t string_single_bytes(Context *cx, String *string) {
    return string_characters(cx, string) == (int64_t)string->length ? (int64_t)string->length : 0;
}

// substr() drops the fractions of its arguments. A count below 1, or NaN, selects nothing.
static inline int64_t substring_count(double count) {
    count = count > 0 ? count : 0;
    return (int64_t)(count < 0x1p53 ? count : 0x1p53);
}

// A start below 1, or NaN, means 1 and takes nothing off the count.
static inline int64_t substring_start(double start) {
    return substring_count(start);
}

static inline bool substring_has_bytes(Text text, int64_t start, int64_t count) {
    return (size_t)(start - 1) < text.length && count > 0;
}

// Working with the last byte rather than the length lets a constant count of 1 fold to a constant length.
static inline Text substring_bytes(Text text, int64_t start, int64_t count) {
    size_t wanted = (size_t)count - 1;
    size_t available = text.length - (size_t)start;
    return (Text){text.bytes + start - 1, (wanted < available ? wanted : available) + 1};
}

// `start` and `count` may be anything up to 2^62 in magnitude.
static inline Text text_substring(Context *cx, Text text, int64_t start, int64_t count) {
    if (LIKELY(text_is_single_byte(cx, text) && substring_has_bytes(text, start, count)))
        return substring_bytes(text, start, count);
    return text_substring_slowly(cx, text, start, count);
}

static inline Text string_substring(Context *cx, String *string, int64_t start, int64_t count) {
    if (LIKELY((string->flags & STRING_SINGLE_BYTE) &&
               substring_has_bytes(string_text(string), start, count)))
        return substring_bytes(string_text(string), start, count);
    return string_substring_slowly(cx, string, start, count);
}
