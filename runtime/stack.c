#include "runtime/stack.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <ucontext.h>

#ifdef JITAWK_SANITIZE
#include <pthread.h>
#endif

// A million calls of a function with fifty variables fit, and endless recursion is stopped in a second.
static const size_t STACK_SIZE = (size_t)1 << 30;

// With less than this the deepest program that the parser accepts might not compile.
static const size_t SMALLEST_STACK_SIZE = (size_t)128 << 20;

// Left below the limit for the runtime and libc, and for the frame of the call that crosses it.
enum { RESERVE_FRACTION = 16 };

typedef struct Task {
    int (*body)(void *argument, char *limit);
    void *argument;
    char *limit;
    int result;
    size_t failing_allocation; // for a thread of its own, which would not inherit it
} Task;

#ifdef JITAWK_SANITIZE

// The sanitizers follow a thread onto its stack, but not a context.
static void *start_task(void *argument) {
    Task *task = argument;
    memory_fail_at(task->failing_allocation);
    task->result = task->body(task->argument, task->limit);
    return NULL;
}

static void run_on(char *stack, size_t size, Task *task) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, stack, size);
    task->failing_allocation = memory_fail_at(0);
    if (pthread_create(&thread, &attributes, start_task, task) != 0)
        memory_exhausted();
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
}

#else

// makecontext passes only ints.
static void start_task(unsigned high, unsigned low) {
    Task *task = (Task *)((uintptr_t)high << 32 | low);
    task->result = task->body(task->argument, task->limit);
}

static void run_on(char *stack, size_t size, Task *task) {
    ucontext_t caller;
    ucontext_t callee;
    getcontext(&callee);
    callee.uc_stack.ss_sp = stack;
    callee.uc_stack.ss_size = size;
    callee.uc_link = &caller;
    uintptr_t address = (uintptr_t)task;
    makecontext(&callee, (void (*)(void))start_task, 2, (unsigned)(address >> 32), (unsigned)address);
    swapcontext(&caller, &callee);
}

#endif

int stack_run(int (*body)(void *argument, char *limit), void *argument) {
    // Under a cap on address space, leave most of it for data.
    size_t size = STACK_SIZE;
    struct rlimit cap;
    if (getrlimit(RLIMIT_AS, &cap) == 0)
        while (size > cap.rlim_cur / 3 && size > SMALLEST_STACK_SIZE)
            size /= 2;

    for (; size >= SMALLEST_STACK_SIZE; size /= 2) {
        char *stack = mmap(NULL, size, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
        if (stack == MAP_FAILED)
            continue;
        madvise(stack, size, MADV_NOHUGEPAGE); // or the first call would clear two megabytes
        Task task = {body, argument, stack + size / RESERVE_FRACTION, 0};
        run_on(stack, size, &task);
        return task.result;
    }
    memory_exhausted();
}

void stack_overflow(Runtime *rt, Position position) {
    rt->cx.reporter.position = position;
    runtime_fail(rt, "function calls are nested too deeply: is the recursion endless?");
}
