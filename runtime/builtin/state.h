#pragma once

typedef struct BuiltinState {
    int unused;
} BuiltinState;
