#include "runtime/array/block.h"

#include "runtime/base/memory.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

// Two huge pages, so that rounding up to a whole one wastes half at most.
enum { LARGE_BLOCK = 4 << 20 };

void *block_resize(void *block, size_t count, size_t size) {
    block = memory_resize(block, count, size);
#ifdef MADV_HUGEPAGE
    if (count * size >= LARGE_BLOCK) {
        // The advice takes in malloc's words on either side: a mapping split in two could not be remapped,
        // and growing it would mean a copy. A refusal costs only speed.
        size_t before = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        (void)madvise((char *)block - before, before + count * size + sizeof(size_t), MADV_HUGEPAGE);
    }
#endif
    return block;
}
