// Storage for the parts of an array that can grow very large. A block is given back with free().
#pragma once

#include <stddef.h>

// memory_resize, and a request for huge pages if the block is large. Page faults and TLB misses are otherwise
// most of what filling and probing a large array costs.
void *block_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
