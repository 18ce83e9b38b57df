#include "runtime/stream/codec.h"

#include "runtime/base/memory.h"

#include <dlfcn.h>
#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

enum { GZIP_ONLY = 16 }; // added to zlib's window size

#define ZLIB_FUNCTIONS(FUNCTION) \
    FUNCTION(inflateInit2_) FUNCTION(inflate) FUNCTION(inflateReset) FUNCTION(inflateEnd) FUNCTION(zError)
#define ZSTD_FUNCTIONS(FUNCTION)    \
    FUNCTION(ZSTD_createDStream)    \
    FUNCTION(ZSTD_decompressStream) \
    FUNCTION(ZSTD_freeDStream) FUNCTION(ZSTD_isError) FUNCTION(ZSTD_getErrorName)

struct Codec {
    FileKind kind;
    bool whole;
    z_stream gzip;
    ZSTD_DStream *zstd;
#define DECLARE(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses)
    ZLIB_FUNCTIONS(DECLARE)
    ZSTD_FUNCTIONS(DECLARE)
#undef DECLARE
};

#define AND_FIND(name) &&(codec->name = (__typeof__(name) *)dlsym(library, #name))

// Each of these two returns NULL, or the problem. A library stays loaded, for the next file.

static const char *start_gzip(Codec *codec) {
    void *library = dlopen("libz.so.1", RTLD_LAZY | RTLD_LOCAL);
    bool loaded = library ZLIB_FUNCTIONS(AND_FIND);
    if (!loaded)
        return "gzip needs the library libz.so.1, which cannot be loaded";
    int status = codec->inflateInit2_(&codec->gzip, MAX_WBITS + GZIP_ONLY, ZLIB_VERSION, sizeof codec->gzip);
    return status == Z_OK ? NULL : codec->zError(status);
}

static const char *start_zstd(Codec *codec) {
    void *library = dlopen("libzstd.so.1", RTLD_LAZY | RTLD_LOCAL);
    bool loaded = library ZSTD_FUNCTIONS(AND_FIND);
    if (!loaded)
        return "zstd needs the library libzstd.so.1, which cannot be loaded";
    codec->zstd = codec->ZSTD_createDStream();
    return codec->zstd ? NULL : "out of memory";
}

Codec *codec_open(FileKind kind, const char **problem) {
    Codec *codec = memory_allocate_zeroed(1, sizeof *codec);
    codec->kind = kind;
    *problem = kind == FILE_GZIP ? start_gzip(codec) : start_zstd(codec);
    if (!*problem)
        return codec;
    free(codec);
    return NULL;
}

void codec_close(Codec *codec) {
    if (!codec)
        return;
    if (codec->kind == FILE_GZIP)
        codec->inflateEnd(&codec->gzip);
    else
        codec->ZSTD_freeDStream(codec->zstd);
    free(codec);
}

// A gzip file is any number of members, and perhaps zeroes that pad it to a block.
static const char *step_gzip(Codec *codec, Text *input, Buffer *output, size_t limit) {
    if (codec->whole && input->bytes[0] == '\0') {
        *input = text_slice(*input, 1, input->length);
        return NULL;
    }
    z_stream *stream = &codec->gzip;
    stream->next_in = (const Bytef *)input->bytes;
    stream->avail_in = (uInt)input->length;
    stream->next_out = (Bytef *)output->bytes + output->length;
    stream->avail_out = (uInt)(limit - output->length);
    int status = codec->inflate(stream, Z_NO_FLUSH);
    *input = text_slice(*input, input->length - stream->avail_in, input->length);
    output->length = limit - stream->avail_out;

    codec->whole = status == Z_STREAM_END;
    if (codec->whole)
        status = codec->inflateReset(stream);
    if (status == Z_OK || status == Z_BUF_ERROR) // which only says that it needs more
        return NULL;
    return stream->msg ? stream->msg : codec->zError(status);
}

static const char *step_zstd(Codec *codec, Text *input, Buffer *output, size_t limit) {
    ZSTD_inBuffer from = {input->bytes, input->length, 0};
    ZSTD_outBuffer to = {output->bytes, limit, output->length};
    size_t result = codec->ZSTD_decompressStream(codec->zstd, &to, &from);
    if (codec->ZSTD_isError(result))
        return codec->ZSTD_getErrorName(result);
    *input = text_slice(*input, from.pos, input->length);
    output->length = to.pos;
    codec->whole = result == 0;
    return NULL;
}

// A step is taken even with no input, since the library may hold output that had no room last time.
const char *codec_decode(Codec *codec, Text *input, Buffer *output, size_t limit) {
    if (codec->whole && !input->length)
        return NULL;
    const char *problem = NULL;
    do
        problem = (codec->kind == FILE_GZIP ? step_gzip : step_zstd)(codec, input, output, limit);
    while (!problem && input->length && output->length < limit);
    return problem;
}

bool codec_is_whole(const Codec *codec) {
    return codec->whole;
}
