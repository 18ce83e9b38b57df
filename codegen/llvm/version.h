// The differences between the versions of LLVM that jitawk builds with, which are 18 and later. The rest of
// the back end is written for the newest C interface, and this file supplies what an older one lacks.
// No other file tests LLVM's version.
#pragma once

#include <llvm-c/Core.h>
#include <llvm/Config/llvm-config.h>

#if LLVM_VERSION_MAJOR < 19
// The older function takes a 32-bit length, which is enough since a program file is at most 256 MB.
static inline LLVMValueRef LLVMConstStringInContext2(LLVMContextRef context, const char *bytes, size_t length,
                                                     LLVMBool omits_terminator) {
    return LLVMConstStringInContext(context, bytes, (unsigned)length, omits_terminator);
}
#endif
