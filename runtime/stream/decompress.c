#include "runtime/stream/decompress.h"

#include "runtime/base/size.h"
#include "runtime/base/thread.h"
#include "runtime/stream/codec.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>

enum {
    // Chunks start small, for programs that keep many files open, and double. The thread starts when they
    // reach the size at which handing one over costs little beside decoding it.
    FIRST_CHUNK = 16 << 10,
    LARGEST_CHUNK = 1 << 20,
    // Text compresses at least this much, so a chunk needs at most its size divided by this as input.
    USUAL_RATIO = 2,
    THREAD_STACK_SIZE = 256 << 10,
};

typedef struct Decompressor {
    Supply source;
    Reporter *reporter;
    bool may_use_thread;
    bool source_ended;
    Signature signature;

    Buffer ready;     // the chunk that is being delivered
    size_t delivered; // of that chunk
    size_t total;     // of all chunks so far

    // While `decoding`, these belong to the thread.
    Codec *codec;
    Buffer input;
    Text unused; // the end of `input`
    Buffer chunk;
    size_t chunk_size;
    CodecFault fault;

    bool has_thread, decoding, stopping;
    pthread_t thread;
    sem_t start, done;
} Decompressor;

// The thread

static void decode(Decompressor *d) {
    d->fault = codec_decode(d->codec, &d->unused, &d->chunk, d->chunk_size);
}

static void await(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0)
        ;
}

static void *work(void *argument) {
    Decompressor *d = argument;
    for (await(&d->start); !d->stopping; await(&d->start)) {
        decode(d);
        sem_post(&d->done);
    }
    return NULL;
}

// If it cannot start, the program's thread goes on decoding.
static void start_thread(Decompressor *d) {
    sem_init(&d->start, 0, 0);
    sem_init(&d->done, 0, 0);
    d->has_thread = thread_start(&d->thread, THREAD_STACK_SIZE, work, d);
}

static void finish_decoding(Decompressor *d) {
    if (d->decoding)
        await(&d->done);
    d->decoding = false;
}

static void free_decompressor(void *owner) {
    Decompressor *d = owner;
    if (d->has_thread) {
        finish_decoding(d);
        d->stopping = true;
        sem_post(&d->start);
        pthread_join(d->thread, NULL);
    }
    codec_close(d->codec);
    buffer_free(&d->ready);
    buffer_free(&d->input);
    buffer_free(&d->chunk);
    free(d);
}

// Reading. Each function here that returns bool returns false when a read has failed.

COLD _Noreturn static void fail(const Decompressor *d, const Reader *reader) {
    report_fatal(d->reporter, "cannot decompress \"%s\"%s: %s", reader->name,
                 d->fault.in_data ? ", which may be corrupt" : "", d->fault.cause);
}

// Reads once, to bring the unused input towards `goal` bytes.
static bool read_input(Decompressor *d, Reader *reader, size_t goal) {
    if (d->unused.length && d->unused.bytes != d->input.bytes)
        memmove(d->input.bytes, d->unused.bytes, d->unused.length);
    d->input.length = d->unused.length;
    size_t size = smaller(goal - d->input.length, reader->largest_read_size);
    ssize_t count = d->source.read(d->source.owner, reader, buffer_reserve(&d->input, size), size);
    d->input.length += count > 0 ? (size_t)count : 0;
    d->unused = buffer_text(&d->input);
    d->source_ended = count == 0;
    return count >= 0;
}

static bool recognise(Decompressor *d, Reader *reader) {
    while (d->signature.kind == FILE_UNDECIDED) {
        if (!read_input(d, reader, FIRST_CHUNK))
            return false;
        d->signature = signature_of(d->unused, !d->source_ended);
    }
    if (d->signature.kind == FILE_ARCHIVE)
        report_fatal(d->reporter, "\"%s\" is %s, which --decompress does not read; %s", reader->name,
                     d->signature.description, d->signature.remedy);
    if (!signature_is_compression(d->signature)) {
        buffer_append(&d->ready, d->unused);
        return true;
    }
    d->codec = codec_open(d->signature.kind, &d->fault);
    if (!d->codec)
        fail(d, reader);
    return true;
}

// Takes in only what has already arrived, since the program has a chunk to get on with. A read that fails
// here is tried again when its bytes are needed.
static void decode_ahead(Decompressor *d, Reader *reader) {
    size_t goal = d->chunk_size / USUAL_RATIO;
    while (d->unused.length < goal && !d->source_ended && reader_input_arrives(reader, 0) &&
           read_input(d, reader, goal))
        ;
    d->decoding = true;
    sem_post(&d->start);
}

// Makes the next chunk `ready`. It is empty at the end of the input.
static bool next_chunk(Decompressor *d, Reader *reader) {
    finish_decoding(d);
    while (!d->chunk.length && !d->fault.cause) {
        buffer_reserve(&d->chunk, d->chunk_size);
        decode(d);
        if (d->chunk.length || d->fault.cause || d->source_ended)
            break;
        if (!read_input(d, reader, d->chunk_size / USUAL_RATIO))
            return false;
    }
    if (!d->chunk.length && !d->fault.cause)
        d->fault = codec_check_end(d->codec);
    if (!d->chunk.length && d->fault.cause)
        fail(d, reader);

    Buffer spent = d->ready;
    d->ready = d->chunk;
    d->delivered = 0;
    d->chunk = spent;
    buffer_clear(&d->chunk);

    d->total += d->ready.length;
    if (d->chunk_size < LARGEST_CHUNK && d->total >= d->chunk_size) {
        d->chunk_size *= 2;
        if (d->chunk_size == LARGEST_CHUNK && d->may_use_thread)
            start_thread(d);
    }
    if (d->has_thread && d->ready.length && !d->fault.cause) {
        buffer_reserve(&d->chunk, d->chunk_size);
        decode_ahead(d, reader);
    }
    return true;
}

// A plain input is handed back to its source once the bytes that were examined have been delivered.
static ssize_t step_aside(Decompressor *d, Reader *reader, char *bytes, size_t size) {
    if (d->source_ended)
        return 0;
    reader->supply = d->source;
    free_decompressor(d);
    return reader->supply.read(reader->supply.owner, reader, bytes, size);
}

static ssize_t read_decompressed(void *owner, Reader *reader, char *bytes, size_t size) {
    Decompressor *d = owner;
    if (d->signature.kind == FILE_UNDECIDED && !recognise(d, reader))
        return -1;
    if (d->delivered == d->ready.length) {
        if (!d->codec)
            return step_aside(d, reader, bytes, size);
        if (!next_chunk(d, reader))
            return -1;
    }
    size_t count = smaller(size, d->ready.length - d->delivered);
    memcpy(bytes, d->ready.bytes + d->delivered, count);
    d->delivered += count;
    return (ssize_t)count;
}

Supply decompress_supply(Supply source, Context *cx) {
    Decompressor *d = memory_allocate(sizeof *d);
    *d = (Decompressor){source, &cx->reporter, .may_use_thread = cx->settings.threads != 1,
                        .signature.kind = FILE_UNDECIDED, .chunk_size = FIRST_CHUNK};
    return (Supply){read_decompressed, d, free_decompressor};
}
