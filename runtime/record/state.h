#pragma once

typedef struct Record {
    int unused;
} Record;
