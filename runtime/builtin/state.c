#include "runtime/builtin/state.h"

#include "runtime/builtin/math.h"

#include <stdlib.h>

void builtins_start(Runtime *rt) {
    random_start(rt);
}

void builtins_free(Runtime *rt) {
    BuiltinState *state = &rt->builtins;
    for (size_t i = 0; i < COUNT_OF(state->work); i++)
        buffer_free(&state->work[i]);
    for (size_t i = 0; i < COUNT_OF(state->indexes); i++)
        free(state->indexes[i].marks.items);
}
