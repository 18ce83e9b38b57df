#include "runtime/array/block.h"

#include "runtime/base/memory.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum {

    LARGE_BLOCK = 2 * HUGE_PAGE, // so that rounding up to a whole page wastes a third at most
    MALLOC_OVERHEAD = 64,        // at least what malloc adds to a block that it maps
};

// Linux aligns a mapping to huge pages, and keeps them when it moves, only if its length is a multiple of
// one. The advice covers malloc's own words too, since a mapping split in two could not be moved at all.
void *block_resize(void *block, size_t count, size_t size) {
    size_t bytes = count * size;
    if (bytes < LARGE_BLOCK)
        return memory_resize(block, count, size);
    size_t mapped = (bytes + MALLOC_OVERHEAD + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    block = memory_resize(block, mapped - MALLOC_OVERHEAD, 1);
#ifdef MADV_HUGEPAGE
    size_t before = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((char *)block - before, before + mapped - MALLOC_OVERHEAD, MADV_HUGEPAGE); // only a hint
#endif
    return block;
}
