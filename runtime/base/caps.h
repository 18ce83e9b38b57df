// The caps on memory that batch schedulers set: `ulimit -v` on address space, and `ulimit -d` on data.
// They count what is mapped, whether or not it is ever touched, so a large reservation can use one up.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define UNCAPPED SIZE_MAX

// The lower of the two, in bytes, or UNCAPPED.
size_t caps_lowest(void);

// How many more bytes may be mapped, or UNCAPPED.
size_t caps_headroom(void);
