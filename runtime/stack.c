#include "runtime/stack.h"

#include "runtime/base/caps.h"
#include "runtime/base/size.h"

#include <signal.h>
#include <sys/mman.h>
#include <ucontext.h>

#ifdef JITAWK_SANITIZE
#include <pthread.h>
#endif

// A million calls of a function with fifty variables fit, and endless recursion is stopped in a second.
static const size_t STACK_SIZE = (size_t)1 << 30;

// Under a cap, calls may take half of it, or this much if that is more.
static const size_t LEAST_FOR_CALLS = (size_t)128 << 20;

// Left below the limit for the runtime and libc, and for the frame of the call that crosses it.
enum { RESERVE_FRACTION = 16 };

// Under a cap of so many stacks or more, the stack is simply mapped whole.
enum { NEGLIGIBLE_SHARE = 16 };

typedef struct Task {
    int (*body)(void *argument, char *limit);
    void *argument;
    char *limit;
    int result;
    size_t failing_allocation; // see memory_fail_at; a new thread would not inherit it
    sigset_t blocked;          // the signals that the caller had blocked
} Task;

#ifdef JITAWK_SANITIZE

// The sanitizers follow a thread onto its stack, but not a context.
static void *start_task(void *argument) {
    Task *task = argument;
    memory_fail_at(task->failing_allocation);
    pthread_sigmask(SIG_SETMASK, &task->blocked, NULL);
    task->result = task->body(task->argument, task->limit);
    return NULL;
}

static void run_on(char *stack, size_t size, Task *task) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, stack, size);
    task->failing_allocation = memory_fail_at(0);
    sigset_t all; // signals must interrupt the program, not the thread that waits for it
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &task->blocked);
    if (pthread_create(&thread, &attributes, start_task, task) != 0)
        memory_exhausted();
    pthread_join(thread, NULL);
    pthread_sigmask(SIG_SETMASK, &task->blocked, NULL);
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

static char *map_stack(char *address, size_t size, int flags) {
    char *stack = mmap(address, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK | flags, -1, 0);
    return stack == MAP_FAILED ? NULL : stack;
}

// A stack that grows.
//
// Under a cap, a whole stack mapped at once would take what the data needs. So only its top is mapped, above
// addresses that nothing else will use, and the handler of the fault that comes from going below maps more.

enum {
    GROWTH = 256 << 10,
    HANDLER_STACK_SIZE = 64 << 10, // enough to report an error
};

// The kernel places each mapping just below the others, so under a cap it does not come this far down.
static const size_t DISTANCE_FROM_MAPPINGS = (size_t)64 << 30;

// A signal's handler takes no context.
static struct {
    char *base;   // the lowest that it may ever reach
    char *mapped; // from here to the top
} growing;

static void grow(int number, siginfo_t *fault, __attribute__((unused)) void *context) {
    char *address = fault->si_addr;
    if (fault->si_code <= 0 || address < growing.base - GROWTH || address >= growing.mapped) {
        signal(number, SIG_DFL); // it has nothing to do with the stack
        raise(number);
        return;
    }
    size_t size = ((size_t)(growing.mapped - address) / GROWTH + 1) * GROWTH;
    char *wanted = growing.mapped - size;
    if (wanted < growing.base || map_stack(wanted, size, MAP_FIXED_NOREPLACE) != wanted)
        memory_exhausted();
    growing.mapped = wanted;
}

// Returns the stack's base.
static char *start_growing_stack(void) {
    char *handler_stack = map_stack(NULL, HANDLER_STACK_SIZE, 0);
    growing.mapped = handler_stack ? map_stack(handler_stack - DISTANCE_FROM_MAPPINGS, GROWTH, 0) : NULL;
    if (!growing.mapped)
        memory_exhausted();
    growing.base = growing.mapped + GROWTH - STACK_SIZE;

    sigaltstack(&(stack_t){.ss_sp = handler_stack, .ss_size = HANDLER_STACK_SIZE}, NULL);
    sigaction(SIGSEGV,
              &(struct sigaction){.sa_sigaction = grow, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER},
              NULL);
    sigset_t faults;
    sigemptyset(&faults);
    sigaddset(&faults, SIGSEGV);
    sigprocmask(SIG_UNBLOCK, &faults, NULL);
    return growing.base;
}

int stack_run(int (*body)(void *argument, char *limit), void *argument) {
    size_t cap = caps_lowest();
    char *stack = cap / NEGLIGIBLE_SHARE >= STACK_SIZE ? map_stack(NULL, STACK_SIZE, 0) : NULL;
    if (stack)
        madvise(stack, STACK_SIZE, MADV_NOHUGEPAGE); // or the first call would clear two megabytes
    else
        stack = start_growing_stack();
    size_t for_calls = smaller(STACK_SIZE - STACK_SIZE / RESERVE_FRACTION, larger(cap / 2, LEAST_FOR_CALLS));
    Task task = {.body = body, .argument = argument, .limit = stack + STACK_SIZE - for_calls};
    run_on(stack, STACK_SIZE, &task);
    return task.result;
}

void stack_overflow(Runtime *rt, Position position) {
    rt->cx.reporter.position = position;
    runtime_fail(rt, "function calls are nested too deeply: is the recursion endless?");
}
