// What became of each inner loop, for --explain.
#include "codegen/opt/program.h"

#include "codegen/opt/analysis/effects.h"

// From the worst to the best.
typedef enum Grade { GRADE_GENERAL, GRADE_PLAIN, GRADE_VECTOR } Grade;

typedef struct Verdict {
    Position loop;
    Grade grade;
    Remark remark;
} Verdict;

typedef VECTOR(Verdict) Verdicts;

// Why a node needs more than a few instructions. A loop is given the reason that comes last here.
typedef enum Cost { COST_NONE, COST_STRINGS, COST_ELEMENT, COST_CALL, COST_STREAMS } Cost;

static const char *const COSTS[] = {
    [COST_STRINGS] = "it works on strings",
    [COST_ELEMENT] = "an element may have to be created, or found by hashing",
    [COST_CALL] = "a function is called",
    [COST_STREAMS] = "it reads input or writes output",
};

static Cost cost_of(const Graph *graph, const Node *node) {
    Effects effects = node->rematerialised ? PURE : node_effects(graph, node);
    unsigned written = effects_written(effects);
    if (node->kind == NODE_CALL)
        return COST_CALL;
    if (written & STATE_BITS(STREAMS, WORLD))
        return COST_STREAMS;
    if (written & STATE_BITS(LAYOUT))
        return COST_ELEMENT;
    return (written & STATE_BITS(BUFFERS, RECORD, MATCH)) || (effects & ALLOCATES) ? COST_STRINGS : COST_NONE;
}

static Verdict judge(const Graph *graph, const Loop *loop) {
    const Node *iteration = loop->latch->last;
    Verdict verdict = {iteration->origin.position, loop->header->vectorise ? GRADE_VECTOR : GRADE_PLAIN,
                       loop->header->remark};
    Cost worst = COST_NONE;
    FOR_EACH_NODE(node, loop->blocks) {
        if (cost_of(graph, node) > worst) {
            worst = cost_of(graph, node);
            verdict = (Verdict){verdict.loop, GRADE_GENERAL, {COSTS[worst], node->origin.position}};
        }
    }
    if (verdict.grade == GRADE_PLAIN && !verdict.remark.reason)
        verdict.remark = (Remark){"it does not walk along an array", verdict.loop};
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
