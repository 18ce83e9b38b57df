#pragma once

typedef struct Streams {
    int unused;
} Streams;
