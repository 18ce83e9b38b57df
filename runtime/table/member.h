// --jsonl: a record is one JSON value, and a column's name is a path into it (see json/path.h).
//
// Nothing is parsed until a member is asked for. Then one pass checks $0 and finds all the constant names
// that the program has declared. A $0 that is not JSON is fatal, unless it is blank. The caller owns the
// result.
#pragma once

#include "runtime/table/state.h"

Value member_named(Table *table, Text path);

// The same for the program's constant names, which are numbered from 0.
Value member_at_site(Table *table, int64_t site, Text path);

void members_free(Table *table);
