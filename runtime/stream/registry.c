#include "runtime/stream/registry.h"

#include "runtime/base/memory.h"

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { FIRST_BUCKET_COUNT = 16 };

static uint64_t hash_name(Text name) {
    return XXH3_64bits(name.bytes, name.length);
}

static Stream **bucket_of(const Streams *streams, uint64_t hash) {
    return &streams->buckets[hash & (streams->bucket_count - 1)];
}

static void chain(Streams *streams, Stream *stream) {
    Stream **bucket = bucket_of(streams, stream->hash);
    stream->next_in_bucket = *bucket;
    *bucket = stream;
}

static void grow(Streams *streams) {
    size_t count = streams->bucket_count ? streams->bucket_count * 2 : FIRST_BUCKET_COUNT;
    Stream **buckets = (Stream **)memory_allocate_zeroed(count, sizeof(Stream *));
    free((void *)streams->buckets);
    streams->buckets = buckets;
    streams->bucket_count = count;
    for (Stream *stream = TAILQ_FIRST(&streams->all); stream; stream = TAILQ_NEXT(stream, by_age))
        chain(streams, stream);
}

Stream *registry_find(const Streams *streams, Redirection kind, Text name) {
    if (!streams->count)
        return NULL;
    uint64_t hash = hash_name(name);
    for (Stream *stream = *bucket_of(streams, hash); stream; stream = stream->next_in_bucket) {
        bool kind_fits = stream->kind == kind || kind == REDIRECT_NONE;
        if (stream->hash == hash && kind_fits && text_equal(stream->name, name))
            return stream;
    }
    return NULL;
}

Stream *registry_add(Streams *streams, Redirection kind, Text name) {
    if (streams->count >= streams->bucket_count / 2)
        grow(streams);
    Stream *stream = memory_allocate(sizeof(Stream) + name.length + 1 + TEXT_PADDING);
    char *copy = memcpy(stream + 1, name.bytes, name.length);
    copy[name.length] = '\0';
    *stream = (Stream){
        .kind = kind,
        .name = {copy, name.length},
        .hash = hash_name(name),
        .descriptor = NO_DESCRIPTOR,
    };
    chain(streams, stream);
    TAILQ_INSERT_TAIL(&streams->all, stream, by_age);
    streams->count++;
    return stream;
}

void registry_remove(Streams *streams, Stream *stream) {
    Stream **link = bucket_of(streams, stream->hash);
    while (*link != stream)
        link = &(*link)->next_in_bucket;
    *link = stream->next_in_bucket;
    memset((void *)streams->recent, 0, sizeof streams->recent);
    TAILQ_REMOVE(&streams->all, stream, by_age);
    streams->count--;
    buffer_free(&stream->buffer);
    free(stream->path);
    free(stream);
}
