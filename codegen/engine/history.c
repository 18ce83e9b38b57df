// Nothing here may run out of memory while it holds the lock, since that error reports the history.
#include "codegen/engine/history.h"

#include "codegen/engine/side_exit.h"

void journal_note_loading(Journal *journal, double seconds) {
    pthread_mutex_lock(&journal->lock);
    journal->history.seconds = journal->history.load_seconds = seconds;
    pthread_mutex_unlock(&journal->lock);
}

void journal_note(Journal *journal, Compilation compilation) {
    History *history = &journal->history;
    pthread_mutex_lock(&journal->lock);
    if (history->compilations.count == history->compilations.capacity) {
        size_t capacity = history->compilations.count * 2 + 1;
        Compilation *grown = realloc(history->compilations.items, capacity * sizeof *grown);
        if (grown) { // the history is not worth failing for
            history->compilations.items = grown;
            history->compilations.capacity = capacity;
        }
    }
    if (history->compilations.count < history->compilations.capacity)
        history->compilations.items[history->compilations.count++] = compilation;
    history->seconds += compilation.seconds;
    pthread_mutex_unlock(&journal->lock);
}

History journal_copy(Journal *journal, SideExit *exits) {
    pthread_mutex_lock(&journal->lock);
    History copy = {.load_seconds = journal->history.load_seconds, .seconds = journal->history.seconds};
    size_t count = journal->history.compilations.count;
    pthread_mutex_unlock(&journal->lock);
    for (size_t i = 0; i < count; i++) {
        pthread_mutex_lock(&journal->lock);
        Compilation compilation = journal->history.compilations.items[i];
        pthread_mutex_unlock(&journal->lock);
        VECTOR_PUSH(copy.compilations, compilation);
    }
    for (SideExit *exit = exits; exit; exit = exit->next)
        if (RELAXED_LOAD(exit->count) >= RECURRING_EXIT)
            VECTOR_PUSH(copy.recurrences,
                        (Recurrence){exit->origin.position, exit->assumption, RELAXED_LOAD(exit->count)});
    return copy;
}

void history_free(History *history) {
    free(history->compilations.items);
    free(history->recurrences.items);
}
