#include "codegen/engine/tiering.h"

#include "codegen/engine/interpreter.h"

void tiering_start(Tiering *tiering, const IrProgram *ir, NativeEntry *_Atomic *slots) {
    size_t count = ir->functions.count;
    *tiering = (Tiering){ir,
                         {.warm_runs = UINT64_MAX},
                         memory_allocate_zeroed(count, sizeof(FunctionProfile)),
                         memory_allocate_zeroed(count, sizeof(UnitState)),
                         memory_allocate_zeroed(count, sizeof(Loops)),
                         slots,
                         PTHREAD_MUTEX_INITIALIZER};
    for (uint32_t i = 0; i < count; i++) {
        tiering->functions[i].unit.function = i;
        atomic_init(&slots[i], interpreter_entry);
    }
}

void tiering_free(Tiering *tiering) {
    for (size_t i = 0; i < tiering->ir->functions.count; i++)
        free(tiering->loops[i].items);
    profiles_free(tiering->profiles, tiering->ir->functions.count);
    free(tiering->functions);
    free(tiering->loops);
}

// Nothing is allocated while the lock is held, since a worker that runs out of memory does not return.
void tiering_watch(Tiering *tiering, uint32_t function) {
    const IrFunction *source = tiering->ir->functions.items[function];
    FunctionProfile *profile = &tiering->profiles[function];
    Site *sites = memory_allocate_zeroed(source->code.count, sizeof(Site));
    VECTOR(UnitState) states = {0};
    for (uint32_t at = 0; at < source->code.count; at++)
        if (source->code.items[at].kind == IR_LOOP)
            VECTOR_PUSH(states, (UnitState){.unit = {function, at}});

    pthread_mutex_lock(&tiering->lock);
    if (atomic_load(&profile->sites)) {
        free(sites);
        free(states.items);
    } else {
        tiering->loops[function] = (Loops){states.items, states.count};
        atomic_store(&profile->sites, sites);
    }
    pthread_mutex_unlock(&tiering->lock);
}

UnitState *tiering_state(const Tiering *tiering, Unit unit) {
    if (unit.loop == WHOLE_FUNCTION)
        return &tiering->functions[unit.function];
    UnitState *state = tiering->loops[unit.function].items;
    while (state->unit.loop != unit.loop)
        state++;
    return state;
}

void tiering_install(Tiering *tiering, UnitState *state, NativeEntry *code) {
    atomic_store(&state->code, code);
    if (state->unit.loop == WHOLE_FUNCTION)
        atomic_store(&tiering->slots[state->unit.function], code ? code : interpreter_entry);
}
