// A record of what the JIT has compiled and which assumptions kept failing, for --profile and -d.
#pragma once

#include "codegen/engine/tiering.h"

// A unit that has been compiled.
typedef struct Compilation {
    Unit unit;
    Tier tier;
    double seconds;
} Compilation;

// An assumption that has failed repeatedly.
typedef struct Recurrence {
    Position position;
    Assumption assumption;
    uint64_t count;
} Recurrence;

typedef struct History {
    VECTOR(Compilation) compilations;
    VECTOR(Recurrence) recurrences;
    double load_seconds, seconds; // loading LLVM, and all compiling with that included
} History;

// A history that the compiler's thread adds to while another may copy it.
typedef struct Journal {
    History history;
    pthread_mutex_t lock;
} Journal;

void journal_note_loading(Journal *journal, double seconds);
void journal_note(Journal *journal, Compilation compilation);

// The history so far, with the recurrences among a list of side exits. The caller ends it with history_free.
History journal_copy(Journal *journal, SideExit *exits);

void history_free(History *history);
