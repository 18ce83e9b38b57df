// Recognising numbers that are dressed for people, whose value awk's numeric prefix gets wrong.
#pragma once

#include "runtime/base/text.h"

// Such as 1,5 or $12 or (17.75) or 17.75-. Not 12 kg or 3,00 or a date, where the prefix is what is wanted.
bool csv_is_dressed_number(Text text);

// Such as USD 12 or #DIV/0!, which are 0 in arithmetic although they stand for a number.
bool csv_is_worded_number(Text text);

// Whether the text starts with a currency sign, a bracket or the like, as the unit of a column may.
bool csv_starts_with_ornament(Text text);
