// A hash table that finds an open stream by the name that the program gave it. One name may stand for several
// streams, one of each kind: a file can be open for reading and for writing at once.
#pragma once

#include "runtime/stream/state.h"

// With REDIRECT_NONE, the newest stream of any kind. NULL if there is none.
Stream *registry_find(const Streams *streams, Redirection kind, Text name);

// Where to remember the stream that a name was last found to mean. A constant or a variable keeps its name at
// one address, so going by that saves hashing it. The stream found there may be any, and must be checked.
static inline Stream **registry_recent(Streams *streams, Text name) {
    return &streams->recent[(uintptr_t)name.bytes / sizeof(uint64_t) % RECENT_STREAMS];
}

// A new stream with neither end open, which the registry owns until registry_remove frees it.
Stream *registry_add(Streams *streams, Redirection kind, Text name);
void registry_remove(Streams *streams, Stream *stream);
