#include "runtime/bignum/library.h"

#include "runtime/base/memory.h"

#include <dlfcn.h>
#include <stdbool.h>
#include <stdlib.h>

static const char GMP_LIBRARY[] = "libgmp.so.10";
static const char MPFR_LIBRARY[] = "libmpfr.so.6";

Libraries mp;

static void *reallocate(void *block, __attribute__((unused)) size_t old_size, size_t size) {
    return memory_resize(block, size, 1);
}

// GMP's names are macros for its symbols, so they are expanded before they are quoted.
#define QUOTED(name) #name
#define SYMBOL(name) dlsym(mpfr, QUOTED(name))
#define FIND(name) found &= (mp.name = (__typeof__(name) *)SYMBOL(name)) != NULL;

const char *libraries_load(void) {
    if (!dlopen(GMP_LIBRARY, RTLD_LAZY | RTLD_LOCAL))
        return GMP_LIBRARY;
    void *mpfr = dlopen(MPFR_LIBRARY, RTLD_LAZY | RTLD_LOCAL); // a search of it also finds GMP's symbols
    if (!mpfr)
        return MPFR_LIBRARY;
    const char *const *release = SYMBOL(gmp_version);
    bool found = release;
    MP_FUNCTIONS(FIND)
    if (!found)
        return MPFR_LIBRARY;
    mp.gmp_release = *release;
    mp.mp_set_memory_functions(memory_allocate, reallocate, NULL);
    return NULL;
}
