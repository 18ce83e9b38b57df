// Comparing the names of columns as a person would, who cannot see how a name is encoded or spaced.
#pragma once

#include "runtime/value/context.h"

// Names are alike if they differ only in case, in the blanks around them, in which blanks part their words (a
// no-break space or a line break will do), or in that one is UTF-8 and the other Windows-1252.
// `room` is for working in.
bool names_are_alike(Context *cx, Buffer room[2], Text left, Text right);

// Whether the name has nothing but blanks.
bool name_is_blank(Text name);
