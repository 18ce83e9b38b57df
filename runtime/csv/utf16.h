// Converts UTF-16 to UTF-8, a piece at a time. What is not valid becomes U+FFFD.
#pragma once

#include "runtime/base/buffer.h"

typedef enum ByteOrder { NOT_UTF16, UTF16_LITTLE_ENDIAN, UTF16_BIG_ENDIAN } ByteOrder;

typedef struct Utf16Decoder {
    ByteOrder order;
    Buffer pending; // bytes not yet converted
} Utf16Decoder;

// Converts what `buffer` holds from `start` on, in place. An incomplete last character is held back for the
// next call, unless this is the `last`.
void utf16_convert(Utf16Decoder *decoder, Buffer *buffer, size_t start, bool last);
