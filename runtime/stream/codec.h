// A Codec decodes one compressed input, a piece at a time, with zlib or libzstd.
//
// The library is loaded when a Codec is opened, so a run that needs none neither pays for it nor needs it
// installed. codec_decode touches only its arguments, so any one thread may call it.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/signature.h"

typedef struct Codec Codec;

// For FILE_GZIP or FILE_ZSTD. Returns NULL, and sets `*problem`, if the library cannot be used.
Codec *codec_open(FileKind kind, const char **problem);
void codec_close(Codec *codec); // of NULL too

// Appends to `output` until that holds `limit` bytes, for which it has room, or until nothing more can be
// made of `*input`, which loses what was used. Returns NULL, or what is wrong with the data.
const char *codec_decode(Codec *codec, Text *input, Buffer *output, size_t limit);

// Whether the input so far is a whole file: it does not stop inside a gzip member or a zstd frame.
bool codec_is_whole(const Codec *codec);
