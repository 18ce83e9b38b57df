// Left to itself LLVM aborts the process when memory runs out. This sends it to jitawk's own handler instead.
// It has two ways to allocate, and neither hook is in its C interface, so both are called by their C++ names.
#include "runtime/base/memory.h"

#include <stdbool.h>

// Where `operator new` turns when it fails, in place of throwing through C.
typedef void NewHandler(void);
NewHandler *set_new_handler(NewHandler *handler) __asm__("_ZSt15set_new_handlerPFvvE");

// Where LLVM's wrappers of malloc turn.
typedef void BadAllocHandler(void *context, const char *reason, bool wants_diagnosis);
void install_bad_alloc_error_handler(BadAllocHandler *handler, void *context) __asm__(
    "_ZN4llvm31install_bad_alloc_error_handlerEPFvPvPKcbES0_");

static void on_bad_alloc(void *context, const char *reason, bool wants_diagnosis) {
    (void)context, (void)reason, (void)wants_diagnosis;
    memory_exhausted();
}

// The earliest priority that is open to programs, since LLVM's own constructors allocate too.
__attribute__((constructor(101))) static void install_handlers(void) {
    set_new_handler(memory_exhausted);
    install_bad_alloc_error_handler(on_bad_alloc, NULL);
}
