// Staging decides where each instruction of the rules runs: *early* on a worker, or
// *late* on the main thread.
//
// An instruction is late if it uses the world (a file, a command, the clock), reads what an earlier record or
// a late instruction wrote, or is controlled by a late branch. All else is early. An early result that a late
// instruction needs is sent through the log. An array or a buffer cannot be sent, so an instruction that
// makes one for the late part is late too.
//
// Some instructions can be on neither side, such as an assignment to FS. A worker stops before those, and
// leaves the record to the main thread. That is possible only if it can tell that it is about to reach one.
#pragma once

#include "codegen/parallel/rules.h"

typedef enum Side {
    SIDE_EARLY,
    SIDE_DIVERTED, // it appends early text to a late buffer, so the worker appends it to the log instead
    SIDE_LATE,
} Side;

typedef struct NodeStage {
    Side side;
    bool under_late_branch;
    bool must_run; // it is late, since a worker could not tell when to stop before it
    bool followed; // an early branch, which the main thread takes too
} NodeStage;

typedef struct WebStage {
    bool late;      // workers do not know its contents
    bool used_late; // the main thread needs them
    bool unshared;  // all its writes must be late
} WebStage;

typedef struct LocationStage {
    bool outlives;  // its contents may be read after the record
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

typedef struct Staging {
    Rules *rules;
    NodeStage *nodes;
    WebStage *webs;
    LocationStage *locations;
    bool workers_print; // they print into buffers of their own; otherwise printing is late
    bool has_late_part;
    bool sends_record; // the late part reads $0 or a field, or may leave the rules in the middle of a block
    bool assumes;      // the plan assumes that some global stays as it is

    SerialReason obstacle;
    NodeId obstacle_at;
} Staging;

// Sets rules->nodes[].stops as it goes, and leaves the graph analysed. If `may_assume`, the plan may stop
// before writes of a global that is mostly only read.
Staging staging_decide(Rules *rules, bool may_assume);
void staging_free(Staging *staging);

// Whether the main thread can compute an early node's result for itself, at no more cost than receiving it.
bool staging_repeats(const Staging *staging, NodeId node);

// Whether the node is early and the late part needs its result.
bool staging_shares_result(const Staging *staging, NodeId node);

// Whether the access is to a global that no live node writes.
bool staging_is_invariant(const Staging *staging, uint32_t access);

// Whether the node reads the location, and finds there what early nodes made.
bool staging_worker_has(const Staging *staging, NodeId node, LocationId location);
