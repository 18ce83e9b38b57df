// How an inner loop sweeps over arrays: which of its subscripts move with its counter, and whether one
// iteration depends on another.
#pragma once

#include "codegen/opt/analysis/induction.h"

// An access whose subscript is `direction * counter + base + offset`. With no direction it does not move.
typedef struct Run {
    Node *access;
    int64_t direction;
    Node *base; // or NULL
    int64_t offset;
    bool stores;
    bool is_copied; // what it reads, which may be unset, is stored elsewhere
} Run;

typedef struct Sweep {
    Graph *graph;
    const Loop *loop;
    Induction counter;
    Node *end; // of the preheader

    bool runs_unnoticed;  // it surely runs to its end, and cannot tell if elements are created early
    LIST(Run) runs;       // the accesses that it makes on every iteration, to one window, in order
    Nodes others;         // its other accesses
    LIST(Run) occasional; // those among them that would be runs if every iteration made them
    Nodes odd_stores;     // of what may be neither a number nor unset
    bool stores_unset;    // or may, other than by copying a run
    bool makes_integers;  // of numbers, which may be elements
    Nodes divisions;      // by an invariant
    Remark obstacle;      // to running several iterations at once
} Sweep;

// It may add arithmetic on invariants to the preheader.
Sweep sweep_of(Graph *graph, const Loop *loop);

bool runs_share_window(const Run *a, const Run *b);
bool runs_move_together(const Run *a, const Run *b);

// Whether the read comes first, and is of a cell that the store has yet to reach, as in a[i] = a[i + 1].
bool run_reads_ahead(const Sweep *sweep, const Run *store, const Run *read);

// Whether iterations can run together only if the two runs have no cell in common.
bool runs_must_be_apart(const Sweep *sweep, const Run *store, const Run *other);
