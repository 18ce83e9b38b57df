#include "runtime/base/call_stack.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <unwind.h>

enum {
    MOST_PLACES = 24,   // that are shown
    MOST_CALLS = 50000, // that are looked at, since an endless recursion has made millions
};

// Machine code belongs to the process and not to a runtime, so its maps do too.
static CodeMap *_Atomic maps;

void call_stack_add_code(CodeMap *map) {
    map->next = maps;
    maps = map;
}

void call_stack_forget_code(void) {
    maps = NULL;
}

static InlinedPosition explain(Position position) {
    for (const CodeMap *map = maps; map; map = map->next)
        if (position - map->first_inlined < map->inlined_count)
            return map->inlined[position - map->first_inlined];
    return (InlinedPosition){position, NO_POSITION};
}

Position call_stack_source_of(Position position) {
    return explain(position).position;
}

// The first mark from a return address on is a call's second mark only if it is that call which returns
// there.
static Position call_returning_to(uintptr_t address) {
    uintptr_t nearest = UINTPTR_MAX;
    Position position = NO_POSITION;
    for (const CodeMap *map = maps; map; map = map->next) {
        for (const CallMark *mark = map->marks; mark->distance; mark++) {
            uintptr_t marked = (uintptr_t)mark + (uintptr_t)(intptr_t)mark->distance;
            if (marked >= address && (marked < nearest || (marked == nearest && mark->position))) {
                nearest = marked;
                position = mark->position;
            }
        }
    }
    return position;
}

// Walking the stack

typedef struct CallPlace {
    Position position;
    size_t count;
} CallPlace;

typedef struct StackWalk {
    const CallRecord *record; // the innermost that is yet to be counted
    CallPlace places[MOST_PLACES];
    size_t place_count, call_count;
    bool is_cut_short;

    __typeof__(_Unwind_GetIP) *get_return_address;
    __typeof__(_Unwind_GetCFA) *get_stack_pointer;
} StackWalk;

// Counts a call, and those that it is inlined in.
static void count_call(StackWalk *walk, Position position) {
    for (; position != NO_POSITION && !walk->is_cut_short; position = explain(position).call) {
        Position source = explain(position).position;
        size_t i = 0;
        while (i < walk->place_count && walk->places[i].position != source)
            i++;
        walk->is_cut_short = i == MOST_PLACES || walk->call_count++ == MOST_CALLS;
        if (walk->is_cut_short)
            return;
        walk->place_count += i == walk->place_count;
        walk->places[i] = (CallPlace){source, walk->places[i].count + 1};
    }
}

static void count_records_below(StackWalk *walk, uintptr_t limit) {
    for (; walk->record && (uintptr_t)walk->record < limit && !walk->is_cut_short;
         walk->record = walk->record->outer)
        count_call(walk, walk->record->position);
}

static _Unwind_Reason_Code visit_frame(struct _Unwind_Context *frame, void *argument) {
    StackWalk *walk = argument;
    count_records_below(walk, walk->get_stack_pointer(frame));
    count_call(walk, call_returning_to(walk->get_return_address(frame)));
    return walk->is_cut_short ? _URC_END_OF_STACK : _URC_NO_REASON;
}

// The unwinder is loaded only now, as the C library does for backtrace(), so that it costs no start-up time.
static void unwind(StackWalk *walk) {
    void *library = dlopen("libgcc_s.so.1", RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return;
    walk->get_return_address = (__typeof__(_Unwind_GetIP) *)dlsym(library, "_Unwind_GetIP");
    walk->get_stack_pointer = (__typeof__(_Unwind_GetCFA) *)dlsym(library, "_Unwind_GetCFA");
    ((__typeof__(_Unwind_Backtrace) *)dlsym(library, "_Unwind_Backtrace"))(visit_frame, walk);
}

void call_stack_report(const Sources *sources, Position position, const CallRecord *innermost) {
    StackWalk walk = {innermost};
    count_call(&walk, explain(position).call);
    if (maps)
        unwind(&walk);
    count_records_below(&walk, UINTPTR_MAX);
    for (const CallPlace *place = walk.places; place < walk.places + walk.place_count; place++) {
        if (place->count == 1)
            sources_say(sources, place->position, SEVERITY_NOTE, "called from here");
        else
            sources_say(sources, place->position, SEVERITY_NOTE, "called from here, %zu times", place->count);
    }
    if (walk.is_cut_short)
        sources_say(NULL, NO_POSITION, SEVERITY_NOTE, "the calls before those are not shown");
}
