// Finding one text in another. libc's memmem takes longer to set up than most of awk's searches last.
#pragma once

#include "runtime/base/text.h"

// The first place in `text` that holds the bytes of `part`, or NULL. Both are padded.
READ_ONLY const char *text_find(Text text, Text part);
