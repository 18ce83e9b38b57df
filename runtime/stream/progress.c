#include "runtime/stream/progress.h"

#include "runtime/base/clock.h"

#include <stdio.h>

static const double QUIET_SECONDS = 0.5;  // a shorter run shows nothing
static const double UPDATE_SECONDS = 0.2; // lively, yet slow enough to read
static const double UNIT_STEP = 1000;

enum { LINE_SIZE = 160, AMOUNT_SIZE = 32 };

typedef struct Amount {
    char text[AMOUNT_SIZE];
} Amount;

static Amount amount_of(double bytes) {
    const char *prefix = "kMGTPE";
    for (bytes /= UNIT_STEP; bytes >= UNIT_STEP && prefix[1]; prefix++)
        bytes /= UNIT_STEP;
    Amount amount;
    snprintf(amount.text, sizeof amount.text, "%.1f %cB", bytes, *prefix);
    return amount;
}

static void show(const Progress *progress, double elapsed) {
    double done = (double)progress->done;
    double total = (double)progress->total;
    double rate = done / elapsed;
    char line[LINE_SIZE];
    if (done > total) { // the size was unknown, or a file has grown
        snprintf(line, sizeof line, "%s, %s/s", amount_of(done).text, amount_of(rate).text);
    } else {
        long left = (long)((total - done) / rate + 0.5);
        snprintf(line, sizeof line, "%s of %s (%d%%), %s/s, %ld:%02ld left", amount_of(done).text,
                 amount_of(total).text, (int)(100 * done / total), amount_of(rate).text, left / 60,
                 left % 60);
    }
    fprintf(stderr, "\rjitawk: %s\033[K", line);
}

void progress_start(Progress *progress, int64_t total) {
    double now = seconds_now();
    *progress = (Progress){.enabled = true, .started = now, .due = now + QUIET_SECONDS, .total = total};
}

void progress_advance(Progress *progress, size_t bytes) {
    if (!progress->enabled)
        return;
    progress->done += (int64_t)bytes;
    double now = seconds_now();
    if (now < progress->due)
        return;
    show(progress, now - progress->started);
    progress->due = now + UPDATE_SECONDS;
    progress->visible = true;
}

void progress_erase(Progress *progress) {
    if (progress->visible)
        fputs("\r\033[K", stderr);
    progress->visible = false;
}
