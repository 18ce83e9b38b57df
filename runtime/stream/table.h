// The open streams by name. One name may stand for several of them, one of each kind.
#pragma once

#include "runtime/stream/state.h"

// With REDIRECT_NONE, the newest stream of any kind. NULL if there is none.
Stream *table_find(const Streams *streams, Redirection kind, Text name);

// A new stream with neither end open, which the table owns until table_remove frees it.
Stream *table_add(Streams *streams, Redirection kind, Text name);
void table_remove(Streams *streams, Stream *stream);
