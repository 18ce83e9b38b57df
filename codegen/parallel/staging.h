// Staging decides where each node of the rules runs: *early* on a worker, or *late* on the main thread. This
// is decoupled software pipelining, with two stages.
//
// A node is late if it uses the world (a file, a command, the clock), depends on what an earlier record or a
// late node made, or is controlled by a late branch. All else is early. An early value that a late node needs
// is sent through the log. An array or a buffer cannot be sent, so a node that makes one for the late part is
// late too.
//
// Some nodes can be on neither side, such as an assignment to FS. A worker stops before those, and leaves the
// record to the main thread. That is possible only if it can tell that it is about to reach one.
#pragma once

#include "codegen/parallel/rules.h"

typedef enum Side {
    SIDE_EARLY,
    SIDE_DIVERTED, // it appends early text to a late buffer, so the worker appends it to the log instead
    SIDE_LATE,
} Side;

typedef struct NodeStage {
    Side side;
    bool is_needed; // the main thread has work here: to run it, to receive its value, or to follow its edge
} NodeStage;

typedef struct LocationStage {
    bool written;   // by a live node
    bool settled;   // the plan assumes that it stays as it is, and stops before any write
    bool is_table;  // an array that workers read while the plan assumes that no lookup misses
    bool not_table; // it must not be taken for one
} LocationStage;

// Why the rules must run on one thread.
typedef enum SerialReason {
    NOT_SERIAL,
    SERIAL_EVERY_RECORD,  // every record reaches a barrier, or never ends
    SERIAL_UNFORESEEN,    // a late branch leads to a barrier
    SERIAL_NOTHING_EARLY, // every use of the record is late
} SerialReason;

// Its arrays lie in the arena of the rules' graph.
typedef struct Staging {
    Rules *rules;
    NodeStage *nodes;
    LocationStage *locations;
    bool *stops;             // by node
    bool *must_run;          // by node: it is late, since a worker could not tell when to stop before it
    bool *under_late_branch; // by block
    bool *has_late_work;     // by block
    bool changed;

    bool workers_print; // they print into buffers of their own; otherwise printing is late
    bool has_late_part;
    bool sends_record; // the late part reads $0 or a field, or may leave the rules in the middle of a block
    bool assumes;      // the plan assumes that some global stays as it is

    SerialReason obstacle;
    const Node *obstacle_at;
} Staging;

// Leaves the rules cut at the staging's stops. If `may_assume`, the plan may stop before writes of a global
// that is mostly only read.
Staging staging_decide(Rules *rules, bool may_assume);

// Whether the main thread can compute an early node's value for itself, at no more cost than receiving it.
bool staging_repeats(const Staging *staging, const Node *node);

// Whether the location is a global that no live node writes.
bool staging_is_invariant(const Staging *staging, LocationId location);

// Whether the node reads the location, and finds there what early nodes made.
bool staging_worker_has(const Staging *staging, const Node *node, LocationId location);

// Whether a worker cannot do what the footprint describes, and must leave the record to the main thread.
bool footprint_leaves_the_rules(Footprint footprint);
