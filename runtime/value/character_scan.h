// Counting and skipping the characters of padded UTF-8 text, a block of bytes at a time. The answers are
// those of utf8_decode, for invalid text too.
#pragma once

#include "runtime/base/text.h"

// How many characters start from offset `from`, where one does, up to but not at offset `to`.
READ_ONLY size_t characters_between(Text padded, size_t from, size_t to);

// The offset `count` characters on from `at`, where one starts, or else the length.
READ_ONLY size_t characters_walk(Text padded, size_t at, size_t count);
