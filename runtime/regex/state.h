#pragma once

typedef struct RegexState {
    int unused;
} RegexState;
