#pragma once

typedef struct FormatState {
    int unused;
} FormatState;
