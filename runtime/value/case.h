// Upper and lower case. In the C locale only ASCII letters have one. Folding, for IGNORECASE, pairs i with I
// in every locale, as regexes do.
// Every Text is padded, and may be a view of cx->scratch. The caller owns a String that is returned.
#pragma once

#include "runtime/value/context.h"

String *text_to_lower(Context *cx, Text text);
String *text_to_upper(Context *cx, Text text);

// The order of the texts in lower case: negative, zero or positive.
READ_ONLY int text_compare_folded(Context *cx, Text left, Text right);

// The text in lower case, in place of the buffer's contents.
Text text_fold(Context *cx, Buffer *buffer, Text text);
