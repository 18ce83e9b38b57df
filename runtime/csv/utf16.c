#include "runtime/csv/utf16.h"

#include "runtime/base/utf8.h"

enum {
    UNIT_BYTES = 2,
    HIGH_SURROGATES = 0xD800,
    LOW_SURROGATES = 0xDC00,
    SURROGATE_BITS = 10,
    FIRST_PAIRED = 0x10000,
    REPLACEMENT = 0xFFFD,
};

static uint32_t unit_at(const Utf16Decoder *decoder, size_t offset) {
    uint32_t first = (unsigned char)decoder->pending.bytes[offset];
    uint32_t second = (unsigned char)decoder->pending.bytes[offset + 1];
    return decoder->order == UTF16_BIG_ENDIAN ? first << 8 | second : second << 8 | first;
}

static bool is_surrogate(uint32_t unit, uint32_t first) {
    return (unit - first) >> SURROGATE_BITS == 0;
}

// Stores the character at `offset` and returns its length, or 0 if more bytes are needed to tell.
static size_t decode(const Utf16Decoder *decoder, size_t offset, uint32_t *code) {
    size_t available = decoder->pending.length - offset;
    *code = REPLACEMENT;
    if (available < UNIT_BYTES)
        return 0;
    uint32_t unit = unit_at(decoder, offset);
    if (!is_surrogate(unit, HIGH_SURROGATES)) {
        if (!is_surrogate(unit, LOW_SURROGATES))
            *code = unit;
        return UNIT_BYTES;
    }
    if (available < 2 * UNIT_BYTES)
        return 0;
    uint32_t low = unit_at(decoder, offset + UNIT_BYTES);
    if (!is_surrogate(low, LOW_SURROGATES))
        return UNIT_BYTES;
    *code = FIRST_PAIRED + ((unit - HIGH_SURROGATES) << SURROGATE_BITS) + (low - LOW_SURROGATES);
    return 2 * UNIT_BYTES;
}

void utf16_convert(Utf16Decoder *decoder, Buffer *buffer, size_t start, bool last) {
    Buffer *pending = &decoder->pending;
    buffer_append(pending, text_slice(buffer_text(buffer), start, buffer->length));
    buffer->length = start;

    size_t offset = 0;
    while (offset < pending->length) {
        uint32_t code = 0;
        size_t length = decode(decoder, offset, &code);
        if (!length && !last)
            break;
        offset = length ? offset + length : pending->length;
        char *room = buffer_reserve(buffer, UTF8_MAX_BYTES);
        buffer->length += utf8_encode(code, room);
    }
    pending->length -= offset;
    memmove(pending->bytes, pending->bytes + offset, pending->length);
}
