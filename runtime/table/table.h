// Tables: input whose columns have names. This folder finds the names (title.h), looks them up (header.h),
// writes them above the output (keep.h) and warns of likely misreadings (warnings.h). In JSON Lines each
// record holds its own names (member.h).
//
// The records of runtime/record/ know nothing of all that. They call it through their RecordHooks.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/table/state.h"

void table_start(Table *table, Record *record);
void table_free(Table *table);

// Takes a file of the main input that has just been opened. `in_place` says that the output is its new
// contents.
void table_begin_file(Table *table, Reader *reader, bool in_place);

// Whether each row that is still to come needs a closer look than a worker gives it.
bool table_needs_main_thread(const Table *table, const Reader *reader);

// Gives a worker's table what the main thread's knows of the current file.
void table_copy_for_worker(Table *table, const Table *source);
