#include "runtime/stream/codec.h"

#include "runtime/base/memory.h"

#include <bzlib.h>
#include <dlfcn.h>
#include <lzma.h>
#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

enum { GZIP_ONLY = 16 }; // added to zlib's window size

// The gzip members of a BGZF file, which bgzip writes, have an extra field that starts so.
static const char BGZF_FIELD[] = {'B', 'C', 2, 0};

// clang-format off
#define GZIP_FUNCTIONS(F) F(inflateInit2_) F(inflateGetHeader) F(inflate) F(inflateReset) F(inflateEnd) F(zError)
#define ZSTD_FUNCTIONS(F) F(ZSTD_createDCtx) F(ZSTD_dParam_getBounds) F(ZSTD_DCtx_setParameter) \
    F(ZSTD_decompressStream) F(ZSTD_freeDCtx) F(ZSTD_getErrorCode) F(ZSTD_getErrorName)
#define XZ_FUNCTIONS(F) F(lzma_stream_decoder) F(lzma_code) F(lzma_end)
#define BZIP2_FUNCTIONS(F) F(BZ2_bzDecompressInit) F(BZ2_bzDecompress) F(BZ2_bzDecompressEnd)
// clang-format on

// The bytes of one step of decoding. Each side is advanced past what the step used.
typedef struct Transfer {
    Text input;
    char *output;
    size_t room;
} Transfer;

// A file of any of these formats is a series of members, each compressed by itself.
typedef struct CodecFormat {
    const char *library;
    const char *missing; // what to say if it is
    bool padded;         // zeroes may follow a member
    bool (*bind)(Codec *codec, void *library);
    bool (*begin)(Codec *codec); // a member; false for want of memory
    CodecFault (*step)(Codec *codec, Transfer *transfer);
    void (*free)(Codec *codec);
} CodecFormat;

struct Codec {
    const CodecFormat *format;
    bool in_member;
    bool may_hold_output; // the last step ran out of room
    bool lacks_bgzf_end;  // the last member was a block of BGZF, and not the empty one that ends such a file

    z_stream gzip;
    gz_header gzip_header;
    Bytef gzip_extra[sizeof BGZF_FIELD];
    ZSTD_DCtx *zstd;
    lzma_stream xz;
    bz_stream bzip2;

#define DECLARE(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses)
    GZIP_FUNCTIONS(DECLARE)
    ZSTD_FUNCTIONS(DECLARE)
    XZ_FUNCTIONS(DECLARE)
    BZIP2_FUNCTIONS(DECLARE)
#undef DECLARE
};

#define AND_FIND(name) &&(codec->name = (__typeof__(name) *)dlsym(library, #name))

static const CodecFault NO_FAULT = {NULL};
static const CodecFault NO_MEMORY = {"there is not enough memory for the window that it was compressed with"};
static const CodecFault BAD_DATA = {"invalid data, or a wrong checksum", .in_data = true};

static void advance(Transfer *transfer, size_t input_left, size_t room_left) {
    transfer->input =
        text_slice(transfer->input, transfer->input.length - input_left, transfer->input.length);
    transfer->output += transfer->room - room_left;
    transfer->room = room_left;
}

// gzip

static bool bind_gzip(Codec *codec, void *library) {
    return library GZIP_FUNCTIONS(AND_FIND);
}

static bool begin_gzip(Codec *codec) {
    z_stream *stream = &codec->gzip;
    int status = stream->state
                     ? codec->inflateReset(stream)
                     : codec->inflateInit2_(stream, MAX_WBITS + GZIP_ONLY, ZLIB_VERSION, sizeof *stream);
    memset(codec->gzip_extra, 0, sizeof codec->gzip_extra);
    codec->gzip_header = (gz_header){.extra = codec->gzip_extra, .extra_max = sizeof codec->gzip_extra};
    return status == Z_OK && codec->inflateGetHeader(stream, &codec->gzip_header) == Z_OK;
}

static CodecFault step_gzip(Codec *codec, Transfer *transfer) {
    z_stream *stream = &codec->gzip;
    stream->next_in = (const Bytef *)transfer->input.bytes;
    stream->avail_in = (uInt)transfer->input.length;
    stream->next_out = (Bytef *)transfer->output;
    stream->avail_out = (uInt)transfer->room;
    int status = codec->inflate(stream, Z_NO_FLUSH);
    advance(transfer, stream->avail_in, stream->avail_out);
    codec->in_member = status != Z_STREAM_END;
    codec->lacks_bgzf_end =
        stream->total_out && memcmp(codec->gzip_extra, BGZF_FIELD, sizeof BGZF_FIELD) == 0;
    if (status == Z_OK || status == Z_STREAM_END ||
        status == Z_BUF_ERROR) // which only says that it needs more
        return NO_FAULT;
    return (CodecFault){stream->msg ? stream->msg : codec->zError(status), status != Z_MEM_ERROR};
}

static void free_gzip(Codec *codec) {
    codec->inflateEnd(&codec->gzip);
}

// zstd

static bool bind_zstd(Codec *codec, void *library) {
    return library ZSTD_FUNCTIONS(AND_FIND);
}

// By default the library refuses the large windows of `zstd --long`.
static bool begin_zstd(Codec *codec) {
    if (!codec->zstd)
        codec->zstd = codec->ZSTD_createDCtx();
    if (codec->zstd)
        codec->ZSTD_DCtx_setParameter(codec->zstd, ZSTD_d_windowLogMax,
                                      codec->ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    return codec->zstd;
}

static CodecFault step_zstd(Codec *codec, Transfer *transfer) {
    ZSTD_inBuffer from = {transfer->input.bytes, transfer->input.length, 0};
    ZSTD_outBuffer to = {transfer->output, transfer->room, 0};
    size_t result = codec->ZSTD_decompressStream(codec->zstd, &to, &from);
    ZSTD_ErrorCode error = codec->ZSTD_getErrorCode(result);
    if (error == ZSTD_error_memory_allocation)
        return NO_MEMORY;
    if (error != ZSTD_error_no_error)
        return (CodecFault){codec->ZSTD_getErrorName(result), error != ZSTD_error_dictionary_wrong};
    advance(transfer, from.size - from.pos, to.size - to.pos);
    codec->in_member = result != 0;
    return NO_FAULT;
}

static void free_zstd(Codec *codec) {
    codec->ZSTD_freeDCtx(codec->zstd);
}

// xz

static bool bind_xz(Codec *codec, void *library) {
    return library XZ_FUNCTIONS(AND_FIND);
}

static bool begin_xz(Codec *codec) {
    return codec->lzma_stream_decoder(&codec->xz, UINT64_MAX, 0) == LZMA_OK;
}

static CodecFault step_xz(Codec *codec, Transfer *transfer) {
    lzma_stream *stream = &codec->xz;
    stream->next_in = (const uint8_t *)transfer->input.bytes;
    stream->avail_in = transfer->input.length;
    stream->next_out = (uint8_t *)transfer->output;
    stream->avail_out = transfer->room;
    lzma_ret status = codec->lzma_code(stream, LZMA_RUN);
    advance(transfer, stream->avail_in, stream->avail_out);
    codec->in_member = status != LZMA_STREAM_END;
    if (status == LZMA_OK || status == LZMA_STREAM_END)
        return NO_FAULT;
    return status == LZMA_MEM_ERROR ? NO_MEMORY : BAD_DATA;
}

static void free_xz(Codec *codec) {
    codec->lzma_end(&codec->xz);
}

// bzip2

static bool bind_bzip2(Codec *codec, void *library) {
    return library BZIP2_FUNCTIONS(AND_FIND);
}

static void free_bzip2(Codec *codec) {
    codec->BZ2_bzDecompressEnd(&codec->bzip2);
}

static bool begin_bzip2(Codec *codec) {
    free_bzip2(codec);
    return codec->BZ2_bzDecompressInit(&codec->bzip2, 0, 0) == BZ_OK;
}

static CodecFault step_bzip2(Codec *codec, Transfer *transfer) {
    bz_stream *stream = &codec->bzip2;
    stream->next_in = (char *)transfer->input.bytes;
    stream->avail_in = (unsigned)transfer->input.length;
    stream->next_out = transfer->output;
    stream->avail_out = (unsigned)transfer->room;
    int status = codec->BZ2_bzDecompress(stream);
    advance(transfer, stream->avail_in, stream->avail_out);
    codec->in_member = status != BZ_STREAM_END;
    if (status == BZ_OK || status == BZ_STREAM_END)
        return NO_FAULT;
    return status == BZ_MEM_ERROR ? NO_MEMORY : BAD_DATA;
}

static const CodecFormat formats[] = {
#define FORMAT(name, library, padded)                                              \
    {library,      #name " needs the library " library ", which cannot be loaded", \
     padded,       bind_##name,                                                    \
     begin_##name, step_##name,                                                    \
     free_##name}
    [FILE_GZIP] = FORMAT(gzip, "libz.so.1", true),
    [FILE_ZSTD] = FORMAT(zstd, "libzstd.so.1", false),
    [FILE_XZ] = FORMAT(xz, "liblzma.so.5", true),
    [FILE_BZIP2] = FORMAT(bzip2, "libbz2.so.1", true),
#undef FORMAT
};

// A library stays loaded, for the next file.
Codec *codec_open(FileKind kind, CodecFault *fault) {
    Codec *codec = memory_allocate_zeroed(1, sizeof *codec);
    codec->format = &formats[kind];
    if (codec->format->bind(codec, dlopen(codec->format->library, RTLD_LAZY | RTLD_LOCAL)))
        return codec;
    *fault = (CodecFault){codec->format->missing};
    free(codec);
    return NULL;
}

void codec_close(Codec *codec) {
    if (codec)
        codec->format->free(codec);
    free(codec);
}

// A library is never asked for a step that cannot get anywhere, since some take a few of those for an error.
CodecFault codec_decode(Codec *codec, Text *input, Buffer *output, size_t limit) {
    Transfer transfer = {*input, output->bytes + output->length, limit - output->length};
    CodecFault fault = NO_FAULT;
    while (!fault.cause && transfer.room && (transfer.input.length || codec->may_hold_output)) {
        if (!codec->in_member && codec->format->padded && transfer.input.bytes[0] == '\0') {
            advance(&transfer, transfer.input.length - 1, transfer.room);
            continue;
        }
        fault = codec->in_member || codec->format->begin(codec) ? codec->format->step(codec, &transfer)
                                                                : NO_MEMORY;
        codec->may_hold_output = codec->in_member && !transfer.room;
    }
    *input = transfer.input;
    output->length = limit - transfer.room;
    return fault;
}

CodecFault codec_check_end(const Codec *codec) {
    if (codec->in_member)
        return (CodecFault){"it is cut short"};
    if (codec->lacks_bgzf_end)
        return (CodecFault){
            "it is cut short, since it lacks the block that ends a BGZF file; if it is so old as "
            "to have none, pipe it through zcat"};
    return NO_FAULT;
}
