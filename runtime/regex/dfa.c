#include "runtime/regex/dfa.h"

#include <stdlib.h>

enum { FIRST_ROW_LENGTH = 8, FIRST_ROW_CAPACITY = 8, MOST_LOOPS = 32 };

// Follows each cohort in a list of steps.
static const uint32_t COHORT_END = UINT32_MAX;

static void forget_states(Dfa *dfa) {
    free(dfa->table);
    free(dfa->index);
    dfa->table = dfa->index = NULL;
    dfa->row_capacity = dfa->keys.count = dfa->steps.count = dfa->loops.count = 0;
    dfa->after_prefix = MOVE_UNKNOWN;
    for (int goal = 0; goal < DFA_GOALS; goal++)
        for (int behind = 0; behind < NEIGHBOUR_KINDS; behind++)
            dfa->starts[goal][behind] = MOVE_UNKNOWN;
}

Dfa *dfa_new(const RegexTree *tree, NfaPurpose purpose, size_t memory_limit) {
    Dfa *dfa = memory_allocate_zeroed(1, sizeof *dfa);
    dfa->alphabet.tree = tree;
    dfa->memory_limit = memory_limit;
    dfa->row_length = FIRST_ROW_LENGTH;
    nfa_build(&dfa->nfa, tree, purpose);
    forget_states(dfa);
    return dfa;
}

void dfa_free(Dfa *dfa) {
    if (!dfa)
        return;
    forget_states(dfa);
    alphabet_free(&dfa->alphabet);
    nfa_free(&dfa->nfa);
    free(dfa->loops.items);
    free(dfa->keys.items);
    free(dfa->steps.items);
    free(dfa->pending.items);
    free(dfa->ready.items);
    free(dfa->advanced.items);
    free(dfa);
}

static void push(StepList *list, uint32_t step) {
    if (UNLIKELY(list->count == list->capacity))
        list->items = memory_double(list->items, &list->capacity, sizeof step);
    list->items[list->count++] = step;
}

// Empty cohorts are left out.
static void end_cohort(StepList *list) {
    if (list->count && list->items[list->count - 1] != COHORT_END)
        push(list, COHORT_END);
}

// Forgets every state if they take too much memory, or if their rows have become too short.
static bool make_room(Dfa *dfa) {
    size_t columns = alphabet_column_count(&dfa->alphabet);
    size_t row_size = dfa->row_length * sizeof(DfaMove) + sizeof(DfaKey);
    if (columns <= dfa->row_length &&
        dfa->keys.count * row_size + dfa->steps.count * sizeof(uint32_t) <= dfa->memory_limit)
        return false;
    forget_states(dfa);
    while (dfa->row_length < columns)
        dfa->row_length *= 2;
    return true;
}

// The cell of the index that holds the key's row, or else the free one where it belongs.
static uint32_t *index_cell(const Dfa *dfa, const DfaKey *key, const uint32_t *steps) {
    size_t mask = 2 * dfa->row_capacity - 1;
    for (size_t at = key->hash & mask;; at = (at + 1) & mask) {
        if (!dfa->index[at])
            return &dfa->index[at];
        const DfaKey *other = &dfa->keys.items[dfa->index[at] - 1];
        if (other->hash == key->hash && other->count == key->count && other->behind == key->behind &&
            other->goal == key->goal && other->from_origin == key->from_origin &&
            (!key->count ||
             memcmp(dfa->steps.items + other->first, steps + key->first, key->count * sizeof *steps) == 0))
            return &dfa->index[at];
    }
}

static void grow_table(Dfa *dfa) {
    dfa->row_capacity = dfa->row_capacity ? 2 * dfa->row_capacity : FIRST_ROW_CAPACITY;
    dfa->table = memory_resize(dfa->table, dfa->row_capacity * dfa->row_length, sizeof *dfa->table);
    free(dfa->index);
    dfa->index = memory_allocate_zeroed(2 * dfa->row_capacity, sizeof *dfa->index);
    for (uint32_t row = 0; row < dfa->keys.count; row++)
        *index_cell(dfa, &dfa->keys.items[row], dfa->steps.items) = row + 1;
}

static uint32_t hash_of(const StepList *steps, DfaGoal goal, Neighbour behind) {
    uint64_t hash = (uint64_t)goal * NEIGHBOUR_KINDS + behind;
    for (size_t i = 0; i < steps->count; i++)
        hash = (hash ^ hash >> 29 ^ steps->items[i]) * 0x9E3779B97F4A7C15U;
    return (uint32_t)(hash >> 32 ^ hash);
}

// The state of the steps in dfa->advanced.
static DfaState intern_state(Dfa *dfa, DfaGoal goal, Neighbour behind, bool from_origin) {
    const StepList *steps = &dfa->advanced;
    DfaKey key = {0, (uint32_t)steps->count, hash_of(steps, goal, behind), behind, goal, from_origin};
    if (dfa->keys.count == dfa->row_capacity)
        grow_table(dfa);
    uint32_t *cell = index_cell(dfa, &key, steps->items);
    if (!*cell) {
        key.first = (uint32_t)dfa->steps.count;
        for (size_t i = 0; i < steps->count; i++)
            push(&dfa->steps, steps->items[i]);
        for (size_t column = 0; column < dfa->row_length; column++)
            dfa->table[dfa->keys.count * dfa->row_length + column] = MOVE_UNKNOWN;
        VECTOR_PUSH(dfa->keys, key);
        *cell = (uint32_t)dfa->keys.count;
    }
    return (DfaState)((*cell - 1) * dfa->row_length);
}

DfaState dfa_make_start(Dfa *dfa, DfaGoal goal, Neighbour behind) {
    dfa->advanced.count = 0;
    if (goal == GOAL_ANCHORED)
        push(&dfa->advanced, dfa->nfa.start);
    for (uint32_t step = 0; goal == GOAL_UNDERWAY && step < dfa->nfa.steps.count; step++)
        push(&dfa->advanced, step);
    end_cohort(&dfa->advanced);
    make_room(dfa);
    bool searches = goal == GOAL_ANYWHERE || goal == GOAL_NONEMPTY;
    return dfa->starts[goal][behind] = intern_state(dfa, searches ? goal : GOAL_ANCHORED, behind, searches);
}

// Follows the steps in dfa->pending as far as they go without reading, and adds those that wait for a
// character to dfa->ready, as one cohort. Returns whether any accepts.
static bool expand_cohort(Dfa *dfa, Neighbour behind, Neighbour ahead) {
    bool forward = dfa->nfa.purpose == NFA_FOR_FORWARD;
    bool accepts = false;
    while (dfa->pending.count) {
        uint32_t index = dfa->pending.items[--dfa->pending.count];
        if (!nfa_visit(&dfa->nfa, index))
            continue;
        const NfaStep *step = &dfa->nfa.steps.items[index];
        switch (step->kind) {
        case NFA_ACCEPT: accepts = true; continue;
        case NFA_CONSUME: push(&dfa->ready, index); continue;
        case NFA_ASSERT:
            if (!assertion_holds(step->assertion, forward ? behind : ahead, forward ? ahead : behind))
                continue;
            break;
        case NFA_FORK: push(&dfa->pending, step->other); break;
        case NFA_SAVE: break;
        }
        push(&dfa->pending, step->next);
    }
    end_cohort(&dfa->ready);
    return accepts;
}

// Fills dfa->ready from the state's cohorts, and a new one, up to the first that accepts. Returns which that
// is, counting from 1, or 0 if none does.
static uint32_t expand_state(Dfa *dfa, DfaKey key, Neighbour ahead) {
    dfa->ready.count = dfa->first_ready = 0;
    nfa_begin_walk(&dfa->nfa);
    uint32_t end = key.first + key.count;
    for (uint32_t i = key.first, cohort = 1; i < end || (i == end && key.goal != GOAL_ANCHORED);
         i++, cohort++) {
        bool is_new = i == end;
        if (is_new)
            push(&dfa->pending, dfa->nfa.start);
        for (; !is_new && dfa->steps.items[i] != COHORT_END; i++)
            push(&dfa->pending, dfa->steps.items[i]);
        size_t earlier = dfa->ready.count;
        bool accepts = expand_cohort(dfa, key.behind, ahead) && !(is_new && key.goal == GOAL_NONEMPTY);
        if (accepts && dfa->takes_first_end)
            dfa->ready.count = earlier;
        if (cohort == 1)
            dfa->first_ready = dfa->ready.count;
        if (accepts)
            return cohort;
    }
    return 0;
}

static int compare_steps(const void *left, const void *right) {
    uint32_t first = *(const uint32_t *)left;
    uint32_t second = *(const uint32_t *)right;
    return (first > second) - (first < second);
}

// Fills dfa->advanced with what dfa->ready becomes after a character. Each cohort is sorted, so that a state
// has one spelling. Returns whether anything is left of the first cohort.
static bool advance(Dfa *dfa, uint32_t code) {
    StepList *advanced = &dfa->advanced;
    advanced->count = 0;
    bool first_survives = false;
    nfa_begin_walk(&dfa->nfa);
    for (size_t i = 0, cohort = 0; i < dfa->ready.count; i++) {
        if (dfa->ready.items[i] == COHORT_END) {
            if (advanced->count - cohort > 1)
                qsort(advanced->items + cohort, advanced->count - cohort, sizeof(uint32_t), compare_steps);
            end_cohort(advanced);
            cohort = advanced->count;
            continue;
        }
        const NfaStep *step = &dfa->nfa.steps.items[dfa->ready.items[i]];
        if (char_set_has(step->set, code) && nfa_visit(&dfa->nfa, step->next)) {
            push(advanced, step->next);
            first_survives |= i < dfa->first_ready;
        }
    }
    return first_survives;
}

static DfaKey key_of(const Dfa *dfa, DfaState state) {
    return dfa->keys.items[state / dfa->row_length];
}

static DfaMove match_flags(DfaKey key, uint32_t winner) {
    return (winner ? MOVE_MATCHED : 0) | (winner == 1 && key.from_origin ? MOVE_FROM_ORIGIN : 0);
}

DfaMove dfa_make_move(Dfa *dfa, DfaState state, uint32_t column) {
    DfaKey key = key_of(dfa, state);
    if (column == COLUMN_EDGE)
        return dfa->table[state + column] =
                   MOVE_DEAD | match_flags(key, expand_state(dfa, key, NEIGHBOUR_EDGE));

    uint32_t code = alphabet_sample(&dfa->alphabet, column);
    Neighbour ahead = neighbour_of(dfa->alphabet.tree, code);
    DfaMove move = match_flags(key, expand_state(dfa, key, ahead));
    DfaGoal goal = move & MOVE_MATCHED ? GOAL_ANCHORED : key.goal;
    bool from_origin = advance(dfa, code) && key.from_origin;
    if (!dfa->advanced.count && goal == GOAL_ANCHORED)
        move |= MOVE_DEAD;
    else if (!dfa->advanced.count && dfa->reports_idle)
        move |= MOVE_IDLE;

    bool forgotten = make_room(dfa);
    move |= intern_state(dfa, goal, ahead, from_origin || move & MOVE_IDLE);
    if (!forgotten)
        dfa->table[state + column] = move;
    return move;
}

DfaState dfa_read_prefix(Dfa *dfa, Text prefix) {
    DfaState state = dfa_start(dfa, GOAL_ANYWHERE, NEIGHBOUR_OTHER);
    for (size_t at = 0; at < prefix.length;) {
        Utf8Character character = character_at(prefix, at, dfa->alphabet.tree->options.utf8);
        state = dfa_move(dfa, state, alphabet_column(&dfa->alphabet, character.code)) & MOVE_STATE_MASK;
        at += character.length;
    }
    return dfa->after_prefix = state;
}

static void replace_move(Dfa *dfa, DfaState state, DfaMove old, DfaMove move) {
    for (size_t column = 0; column < dfa->row_length; column++)
        if (dfa->table[state + column] == old)
            dfa->table[state + column] = move;
}

// A known move from the state to itself, or else MOVE_UNKNOWN.
static DfaMove find_self_move(const Dfa *dfa, DfaState state) {
    for (size_t column = FIRST_CHARACTER_COLUMN; column < dfa->row_length; column++)
        if ((dfa->table[state + column] & ~(MOVE_MATCHED | MOVE_FROM_ORIGIN)) == state)
            return dfa->table[state + column];
    return MOVE_UNKNOWN;
}

void dfa_accelerate(Dfa *dfa) {
    alphabet_meet_similar_bytes(&dfa->alphabet);
    for (size_t row = 0; row < dfa->keys.count && dfa->loops.count < MOST_LOOPS; row++) {
        DfaState state = (DfaState)(row * dfa->row_length);
        DfaMove move = find_self_move(dfa, state);
        if (move == MOVE_UNKNOWN)
            continue;
        SelfLoop loop = {.credit = LOOP_CREDIT};
        for (size_t byte = 0; byte < BYTE_VALUES; byte++)
            loop.bytes.has[byte] = dfa->table[state + dfa->alphabet.byte_columns[byte]] == move;
        byte_set_finish(&loop.bytes);
        if (loop.bytes.range_count > BYTE_SET_RANGES)
            continue;
        replace_move(dfa, state, move,
                     (move & ~(DfaMove)MOVE_STATE_MASK) | MOVE_LOOPS | (DfaMove)dfa->loops.count);
        VECTOR_PUSH(dfa->loops, loop);
    }
}

void dfa_drop_loop(Dfa *dfa, DfaState state, DfaMove move) {
    replace_move(dfa, state, move, (move & ~(DfaMove)(MOVE_LOOPS | MOVE_STATE_MASK)) | state);
}

bool dfa_is_settled(Dfa *dfa, DfaState state) {
    DfaKey key = key_of(dfa, state);
    uint32_t winner = expand_state(dfa, key, NEIGHBOUR_EDGE);
    if (!winner && key.goal != GOAL_ANCHORED)
        return false;
    for (Neighbour ahead = NEIGHBOUR_WORD; ahead <= NEIGHBOUR_OTHER; ahead++)
        if (expand_state(dfa, key, ahead) != winner || dfa->ready.count)
            return false;
    return true;
}
