#include "codegen/backend.h"

#include "config.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <unistd.h>

bool backend_find_file(const char *name, Buffer *path, Buffer *error) {
    char executable[PATH_MAX];
    ssize_t length = readlink("/proc/self/exe", executable, sizeof executable);
    const char *slash = length > 0 ? memrchr(executable, '/', (size_t)length) : NULL;
    if (!slash) {
        buffer_printf(error, "cannot tell where jitawk is installed: /proc/self/exe: %s", strerror(errno));
        return false;
    }
    static const char *const directories[] = {".", JITAWK_BINDIR_TO_LIBDIR};
    for (size_t i = 0; i < COUNT_OF(directories); i++) {
        buffer_printf(buffer_clear(path), "%.*s/%s/%s", (int)(slash - executable), executable, directories[i],
                      name);
        if (access(buffer_c_string(path), R_OK) == 0)
            return true;
    }
    buffer_printf(error, "cannot find %s", buffer_c_string(path));
    return false;
}

const Backend *backend_load(Buffer *error) {
    if (!JITAWK_HAS_LLVM) {
        buffer_printf(error, "this jitawk was built without LLVM, so it only interprets");
        return NULL;
    }
    Buffer path = {0};
    const Backend *backend = NULL;
    if (backend_find_file(JITAWK_MODULE_NAME, &path, error)) {
        void *module = dlopen(buffer_c_string(&path), RTLD_LAZY | RTLD_LOCAL);
        backend = module ? dlsym(module, "jitawk_backend") : NULL;
        if (!backend)
            buffer_printf(error, "%s", dlerror());
    }
    buffer_free(&path);
    return backend;
}
