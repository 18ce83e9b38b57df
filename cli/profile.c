#include "cli/profile.h"

#include "cli/interrupt.h"
#include "codegen/engine/side_exit.h"
#include "runtime/base/clock.h"
#include "runtime/base/size.h"
#include "runtime/base/utf8.h"

#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum {
    SAMPLE_NANOSECONDS = 250 * 1000,
    REGIONS_SHOWN = 20,
    SOURCE_CHARACTERS_SHOWN = 48,
    USUAL_WHAT_WIDTH = 18,
    PLACE_WIDTH = 7,
    LONGEST_NAME_SHOWN = 80,
};

// How many samples found the program in one region.
typedef struct Tally {
    size_t region;
    uint64_t samples;
} Tally;

struct Profile {
    const IrProgram *ir;
    Runtime *rt;
    Engine *engine;
    const volatile bool *is_in_compiled_code;
    _Atomic uint64_t compiled_samples;
    timer_t timer;
    bool has_timer;
    double started;
    Tally *tallies;             // room for the report, which may have to follow a lack of memory
    _Atomic uint64_t samples[]; // by region
};

static void take_sample(__attribute__((unused)) int signal, siginfo_t *info,
                        __attribute__((unused)) void *context) {
    Profile *profile = info->si_value.sival_ptr;
    if (info->si_code != SI_TIMER)
        return;
    uint64_t samples = 1 + (uint64_t)info->si_overrun;
    RELAXED_ADD(profile->samples[profile->rt->region], samples);
    RELAXED_ADD(profile->compiled_samples, *profile->is_in_compiled_code ? samples : 0);
}

static void print_report(void *context);

// The clock is the wall's, since timers on processor time tick too coarsely for a short run.
Profile *profile_start(const IrProgram *ir, Runtime *rt, Engine *engine,
                       const volatile bool *is_in_compiled_code) {
    Profile *profile =
        memory_allocate_zeroed(1, sizeof(Profile) + ir->regions.count * sizeof *profile->samples);
    *profile = (Profile){ir,
                         rt,
                         engine,
                         is_in_compiled_code,
                         .started = seconds_now(),
                         .tallies = memory_allocate_zeroed(ir->regions.count, sizeof(Tally))};
    sigaction(
        SIGPROF,
        &(struct sigaction){.sa_sigaction = take_sample, .sa_flags = SA_SIGINFO | SA_RESTART | SA_ONSTACK},
        NULL);
    struct sigevent event = {
        .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGPROF, .sigev_value.sival_ptr = profile};
    struct timespec interval = {.tv_nsec = SAMPLE_NANOSECONDS};
    profile->has_timer = timer_create(CLOCK_MONOTONIC, &event, &profile->timer) == 0;
    if (profile->has_timer)
        timer_settime(profile->timer, 0, &(struct itimerspec){interval, interval}, NULL);
    interrupt_watch(print_report, profile);
    return profile;
}

static int by_samples(const void *left, const void *right) {
    const Tally *a = left;
    const Tally *b = right;
    if (a->samples != b->samples)
        return a->samples < b->samples ? 1 : -1;
    return a->region < b->region ? -1 : 1;
}

// The rest of the line. A rule that starts with a lone brace is known by its next line.
static Text source_at(const Sources *sources, Position position) {
    Location location = sources_locate(sources, position);
    Text source = text_slice(location.line_text, location.line_offset, location.line_text.length);
    if (!text_is(source, "{"))
        return source;
    const char *next = text_end(source);
    while (strchr(" \t\r\n", *next)) // a closing brace comes before the end
        next++;
    return source_at(sources, position + (Position)(next - source.bytes));
}

// Ends a row with what it is about, where that is, and the source there.
static void print_place(const Profile *profile, const char *what, size_t what_width, Position position) {
    if (position == NO_POSITION) {
        fprintf(stderr, "  %s\n", what);
        return;
    }
    const Sources *sources = &profile->rt->cx.reporter.sources;
    Text source = source_at(sources, position);
    if (source.length > SOURCE_CHARACTERS_SHOWN)
        source.length = utf8_skip(source, SOURCE_CHARACTERS_SHOWN);
    fprintf(stderr, "  %-*s ", (int)what_width, what);
    int width = sources_print_place(sources, position, stderr);
    fprintf(stderr, "%*s %.*s\n", width < PLACE_WIDTH ? PLACE_WIDTH - width : 0, "", TEXT_ARGUMENTS(source));
}

typedef struct UnitName {
    char text[LONGEST_NAME_SHOWN];
} UnitName;

static UnitName name_of(const Profile *profile, const Compilation *done) {
    const char *function = done->unit.function == ENTRY_RUN
                               ? "the whole program"
                               : profile->ir->functions.items[done->unit.function]->name;
    UnitName name;
    snprintf(name.text, sizeof name.text, "%s%s", done->tier == TIER_QUICK ? "quick " : "",
             done->unit.loop == WHOLE_FUNCTION ? function : "loop");
    return name;
}

static void report_compilations(const Profile *profile, const History *history) {
    fprintf(stderr, "compiling took %.1f ms\n%16.1f ms  loading LLVM\n", history->seconds * 1e3,
            history->load_seconds * 1e3);
    size_t width = USUAL_WHAT_WIDTH;
    for (const Compilation *done = history->first; done; done = done->next)
        width = larger(width, strlen(name_of(profile, done).text));
    for (const Compilation *done = history->first; done; done = done->next) {
        fprintf(stderr, "%16.1f ms", done->seconds * 1e3);
        print_place(profile, name_of(profile, done).text, width, unit_position(profile->ir, done->unit));
    }
}

// An assumption that has failed repeatedly.
typedef struct Recurrence {
    Position position;
    Assumption assumption;
    uint64_t count;
} Recurrence;

static int by_place(const void *left, const void *right) {
    const Recurrence *a = left;
    const Recurrence *b = right;
    if (a->position != b->position)
        return a->position < b->position ? -1 : 1;
    return (int)a->assumption - (int)b->assumption;
}

static void report_exits(const Profile *profile, const History *history) {
    static const char *const FAILURES[] = {
#define ASSUMPTION(name, failure) (failure),
        ASSUMPTIONS(ASSUMPTION)
#undef ASSUMPTION
    };
    VECTOR(Recurrence) recurrences = {0};
    for (SideExit *exit = history->exits; exit; exit = exit->next)
        if (exit->count >= RECURRING_EXIT)
            VECTOR_PUSH(recurrences, (Recurrence){exit->origin.position, exit->assumption, exit->count});
    Recurrence *exits = recurrences.items;
    size_t count = recurrences.count;
    if (!count)
        return;
    qsort(exits, count, sizeof *exits, by_place);
    size_t width = USUAL_WHAT_WIDTH;
    for (size_t i = 0; i < count; i++)
        width = larger(width, strlen(FAILURES[exits[i].assumption]));
    fputs("side exits that recurred\n", stderr);
    for (size_t i = 0; i < count; i++) {
        if (i + 1 < count && by_place(&exits[i], &exits[i + 1]) == 0) {
            exits[i + 1].count += exits[i].count;
            continue;
        }
        fprintf(stderr, "%13llu times", (unsigned long long)exits[i].count);
        print_place(profile, FAILURES[exits[i].assumption], width, exits[i].position);
    }
    free(exits);
}

static void print_report(void *context) {
    Profile *profile = context;
    signal(SIGPROF, SIG_IGN);
    if (profile->has_timer)
        timer_delete(profile->timer);
    double elapsed = seconds_now() - profile->started;
    size_t count = profile->ir->regions.count;
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        profile->tallies[i] = (Tally){i, profile->samples[i]};
        total += profile->tallies[i].samples;
    }
    qsort(profile->tallies, count, sizeof(Tally), by_samples);

    if (isatty(STDERR_FILENO)) // where the program's output may have left a line unfinished
        fputc('\n', stderr);
    fprintf(stderr, "jitawk: profile of %.1f ms, from %llu samples\n", elapsed * 1e3,
            (unsigned long long)total);
    for (size_t i = 0; i < count && i < REGIONS_SHOWN && profile->tallies[i].samples; i++) {
        double share = (double)profile->tallies[i].samples / (double)total;
        const Region *region = &profile->ir->regions.items[profile->tallies[i].region];
        fprintf(stderr, "%6.1f%% %8.1f ms", share * 100, share * elapsed * 1e3);
        print_place(profile, region->what, USUAL_WHAT_WIDTH, region->position);
    }
    const History *history = engine_history(profile->engine);
    if (history->count) {
        fprintf(stderr, "%.1f%% of the time was in compiled code\n",
                total ? 100.0 * (double)profile->compiled_samples / (double)total : 0);
        report_compilations(profile, history);
        report_exits(profile, history);
    } else {
        fputs("nothing was compiled\n", stderr);
    }
}

void profile_report(Profile *profile) {
    interrupt_stop_watching();
    print_report(profile);
}

void profile_free(Profile *profile) {
    free(profile->tallies);
    free(profile);
}
