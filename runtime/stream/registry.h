// A hash table that finds an open stream by the name that the program gave it. One name may stand for several
// streams, one of each kind: a file can be open for reading and for writing at once.
#pragma once

#include "runtime/stream/state.h"

// With REDIRECT_NONE, the newest stream of any kind. NULL if there is none.
Stream *registry_find(const Streams *streams, Redirection kind, Text name);

// A new stream with neither end open, which the registry owns until registry_remove frees it.
Stream *registry_add(Streams *streams, Redirection kind, Text name);
void registry_remove(Streams *streams, Stream *stream);
