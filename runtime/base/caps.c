#include "runtime/base/caps.h"

#include "runtime/base/size.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

// The columns of /proc/self/statm, which are counts of pages.
enum { STATM_SIZE = 0, STATM_DATA = 5, STATM_COLUMNS = 7, STATM_LENGTH = 160 };

typedef struct Caps {
    size_t size, data;
} Caps;

static size_t in_bytes(struct rlimit cap) {
    return cap.rlim_cur == RLIM_INFINITY ? UNCAPPED : cap.rlim_cur;
}

static Caps read_caps(void) {
    struct rlimit size = {.rlim_cur = RLIM_INFINITY};
    struct rlimit data = size;
    getrlimit(RLIMIT_AS, &size);
    getrlimit(RLIMIT_DATA, &data);
    return (Caps){in_bytes(size), in_bytes(data)};
}

size_t caps_lowest(void) {
    Caps caps = read_caps();
    return smaller(caps.size, caps.data);
}

// In bytes; all zero if the file cannot be read.
static void read_usage(size_t usage[STATM_COLUMNS]) {
    char text[STATM_LENGTH] = {0};
    int descriptor = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        if (read(descriptor, text, sizeof text - 1) < 0)
            text[0] = '\0';
        close(descriptor);
    }
    char *at = text;
    for (size_t column = 0; column < STATM_COLUMNS; column++)
        usage[column] = strtoull(at, &at, 10) * (size_t)sysconf(_SC_PAGESIZE);
}

static size_t left_under(size_t cap, size_t used) {
    return cap == UNCAPPED ? UNCAPPED : cap - smaller(used, cap);
}

size_t caps_headroom(void) {
    Caps caps = read_caps();
    if (caps.size == UNCAPPED && caps.data == UNCAPPED)
        return UNCAPPED;
    size_t usage[STATM_COLUMNS];
    read_usage(usage);
    return smaller(left_under(caps.size, usage[STATM_SIZE]), left_under(caps.data, usage[STATM_DATA]));
}
