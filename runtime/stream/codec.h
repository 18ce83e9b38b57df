// A Codec decodes one compressed input, a piece at a time, with zlib, libzstd, liblzma or libbz2.
//
// The library is loaded when a Codec is opened, so a run that needs none neither pays for it nor needs it
// installed. codec_decode touches only its arguments, so any one thread may call it.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/signature.h"

typedef struct Codec Codec;

typedef struct CodecFault {
    const char *cause; // NULL if all is well
    bool in_data;      // the input may be corrupt; otherwise this system cannot decode it
} CodecFault;

// For a kind that signature_is_compression accepts. Returns NULL, and sets `*fault`, if the library is
// missing.
Codec *codec_open(FileKind kind, CodecFault *fault);
void codec_close(Codec *codec); // of NULL too

// Appends to `output` until that holds `limit` bytes, for which it has room, or until nothing more can be
// made of `*input`, which loses what was used.
CodecFault codec_decode(Codec *codec, Text *input, Buffer *output, size_t limit);

// Says what is wrong with a file that ends after the input so far.
CodecFault codec_check_end(const Codec *codec);
