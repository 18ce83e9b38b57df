// A library for LD_PRELOAD that takes away one service of the system, which the variable DENY names:
//
//     threads      none can be started
//     executable   no memory can be made executable, as under SELinux; shared libraries still load
//     libraries    none can be opened
//     llvm-memory  malloc on the thread that opens LLVM's module succeeds ALLOWANCE times, then fails once
//     close        closing a file that was opened for writing fails, as it may on a network file system
//     read         a file can be read from its start, and from nowhere else
//     tmpfile      no file can be made without a name, as on a network file system
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

static bool is_denied(const char *service) {
    const char *denied = getenv("DENY");
    return denied && strcmp(denied, service) == 0;
}

static int fail_with(int error) {
    errno = error;
    return -1;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved ones

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *),
                   void *argument) {
    return is_denied("threads") ? EAGAIN : REAL(pthread_create)(thread, attributes, body, argument);
}

void *mmap(void *address, size_t size, int protection, int flags, int descriptor, off_t offset) {
    if ((protection & PROT_EXEC) && is_denied("executable")) {
        errno = EACCES;
        return MAP_FAILED;
    }
    return REAL(mmap)(address, size, protection, flags, descriptor, offset);
}

int mprotect(void *address, size_t size, int protection) {
    if ((protection & PROT_EXEC) && is_denied("executable"))
        return fail_with(EACCES);
    return REAL(mprotect)(address, size, protection);
}

static _Thread_local long until_failure; // of malloc; 0 for never

void *dlopen(const char *path, int flags) {
    const char *allowance = getenv("ALLOWANCE");
    if (is_denied("llvm-memory") && allowance)
        until_failure = strtol(allowance, NULL, 10) + 1;
    return is_denied("libraries") ? NULL : REAL(dlopen)(path, flags);
}

void *malloc(size_t size) {
    extern void *__libc_malloc(size_t); // NOLINT(bugprone-reserved-identifier): dlsym itself may allocate
    return until_failure && --until_failure == 0 ? NULL : __libc_malloc(size);
}

int close(int descriptor) {
    struct stat status;
    bool fails = is_denied("close") && fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
                 (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY;
    int result = REAL(close)(descriptor);
    return fails ? fail_with(EDQUOT) : result;
}

int open64(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    bool unnamed = (flags & O_TMPFILE) == O_TMPFILE;
    mode_t mode = unnamed || (flags & O_CREAT) ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return unnamed && is_denied("tmpfile") ? fail_with(EOPNOTSUPP) : REAL(open64)(path, flags, mode);
}

ssize_t read(int descriptor, void *bytes, size_t size) {
    if (is_denied("read") && lseek(descriptor, 0, SEEK_CUR) > 0)
        return fail_with(EIO);
    return REAL(read)(descriptor, bytes, size);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
