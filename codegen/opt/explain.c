// What became of each inner loop, for --explain.
#include "codegen/opt/program.h"

#include "codegen/opt/analysis/access.h"
#include "codegen/opt/analysis/effects.h"

// From the worst to the best.
typedef enum Grade { GRADE_GENERAL, GRADE_PLAIN, GRADE_VECTOR } Grade;

typedef struct Verdict {
    Position loop;
    Grade grade;
    Remark remark;
} Verdict;

typedef VECTOR(Verdict) Verdicts;

// Why a node needs more than a few instructions: COST(name, reason). A loop is given the last that applies.
#define COSTS(COST)                                                         \
    COST(NONE, NULL)                                                        \
    COST(FIELD, "it reads a field")                                         \
    COST(BIGNUM, "it computes with the numbers of -M")                      \
    COST(STRINGS, "it works on strings")                                    \
    COST(SPECIAL, "a special variable is assigned")                         \
    COST(MEMBERSHIP, "an element may have to be found by hashing")          \
    COST(ELEMENT, "an element may have to be created, or found by hashing") \
    COST(DELETION, "an element is deleted")                                 \
    COST(WHOLE_ARRAY, "a whole array is made, filled, listed or emptied")   \
    COST(CALL, "a function is called")                                      \
    COST(CALLBACK, "a built-in may call a function, or use any variable")   \
    COST(INDIRECT_CALL, "a function is called indirectly")                  \
    COST(SYSTEM, "it asks the system for something")                        \
    COST(STREAMS, "it reads input or writes output")

typedef enum Cost {
#define COST(name, reason) COST_##name,
    COSTS(COST)
#undef COST
} Cost;

static const char *reason_for(Cost cost) {
#define COST(name, reason) reason,
    const char *const reasons[] = {COSTS(COST)};
#undef COST
    return reasons[cost];
}

static bool works_on_strings(const Node *node, Effects effects) {
    bool takes_text = false;
    for (size_t i = 0; i < node->input_count; i++)
        takes_text |= input(node, i)->storage == STORAGE_TEXT;
    return (effects_written(effects) & STATE_BITS(BUFFERS, RECORD, MATCH, REGEXES)) ||
           (effects & ALLOCATES) ||
           (takes_text && !node_is(node, OP_byte_at) && !node_is(node, OP_equal_bytes));
}

static Cost cost_of(const Graph *graph, const Node *node) {
    if (node->kind != NODE_OPERATE || node->rematerialised)
        return node->kind == NODE_CALL ? COST_CALL : COST_NONE;
    Effects effects = node_effects(graph, node);
    unsigned written = effects_written(effects);
    if (effects & REENTERS)
        return node_is(node, OP_call_named) ? COST_INDIRECT_CALL
               : node->input_count          ? COST_CALLBACK
                                            : COST_STREAMS;
    if (written & STATE_BITS(STREAMS, WORLD))
        return written & STATE_BITS(STREAMS) ? COST_STREAMS
               : node_is(node, OP_fail)      ? COST_NONE
                                             : COST_SYSTEM;
    if (element_in(node).key_count)
        return element_in(node).access == ACCESS_PEEK ? COST_MEMBERSHIP : COST_ELEMENT;
    if (is_deletion(node->operation))
        return COST_DELETION;
    if ((written & STATE_BITS(LAYOUT)) || node_is(node, OP_new_array) || node->storage == STORAGE_KEYS)
        return COST_WHOLE_ARRAY;
    if (written & STATE_BITS(SPECIALS))
        return COST_SPECIAL;
    if (node_is(node, OP_bignum_calculate) || node_is(node, OP_bignum_order) ||
        node_is(node, OP_bignum_from_word))
        return COST_BIGNUM;
    if (works_on_strings(node, effects))
        return COST_STRINGS;
    return node->input_count && (effects_read(effects) & STATE_BITS(RECORD)) && !node_is(node, OP_get_special)
               ? COST_FIELD
               : COST_NONE;
}

static Verdict judge(const Graph *graph, const Loop *loop) {
    Verdict verdict = {loop->latch->last->origin.position,
                       loop->header->vectorise ? GRADE_VECTOR : GRADE_PLAIN, loop->header->remark};
    Cost worst = COST_NONE;
    FOR_EACH_NODE(node, loop->blocks) {
        if (cost_of(graph, node) > worst) {
            worst = cost_of(graph, node);
            verdict = (Verdict){verdict.loop, GRADE_GENERAL, {reason_for(worst), node->origin.position}};
        }
    }
    if (verdict.grade == GRADE_PLAIN && !verdict.remark.reason)
        verdict.remark = (Remark){"it was not optimised fully", verdict.loop};
    return verdict;
}

static void collect(const Graph *graph, Verdicts *verdicts) {
    FOR_EACH(loop, graph->loops) {
        Verdict verdict = judge(graph, loop);
        bool is_new = loop->innermost && strcmp(loop->header->name, "loop") == 0;
        for (size_t i = 0; i < verdicts->count; i++)
            is_new &= verdicts->items[i].loop != verdict.loop;
        if (is_new)
            VECTOR_PUSH(*verdicts, verdict);
    }
}

static int by_position(const void *left, const void *right) {
    Position a = ((const Verdict *)left)->loop;
    Position b = ((const Verdict *)right)->loop;
    return (a > b) - (a < b);
}

static void print_verdict(const Verdict *verdict, const Sources *sources, FILE *out) {
    static const char *const GRADES[] = {"general", "plain", "vector"};
    fputs("    loop at ", out);
    sources_print_place(sources, verdict->loop, out);
    fprintf(out, ": %s\n", GRADES[verdict->grade]);
    if (verdict->grade == GRADE_VECTOR)
        return;
    Remark remark = verdict->remark;
    fprintf(out, "        not %s, because %s", GRADES[verdict->grade + 1], remark.reason);
    if (remark.position != NO_POSITION && remark.position != verdict->loop) {
        fputs(" (at ", out);
        sources_print_place(sources, remark.position, out);
        fputc(')', out);
    }
    fputc('\n', out);
}

void batch_explain_loops(const Batch *batch, const Sources *sources, FILE *out) {
    Verdicts verdicts = {0};
    for (size_t i = 0; i < batch->count; i++)
        collect(batch->bodies[i].graph, &verdicts);
    if (!verdicts.count)
        return;
    qsort(verdicts.items, verdicts.count, sizeof(Verdict), by_position);
    fputs("inner loops\n", out);
    for (size_t i = 0; i < verdicts.count; i++)
        print_verdict(&verdicts.items[i], sources, out);
    free(verdicts.items);
}
