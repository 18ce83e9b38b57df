// The graph verifier, which the other tests rely on to notice a pass's mistakes, shown one of each kind.
#include "codegen/ir/guess.h"
#include "codegen/lower/lower.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/program.h"
#include "codegen/opt/verify.h"
#include "frontend/names/resolve.h"
#include "frontend/syntax/parser.h"
#include "tests/unit/check.h"

#include <unistd.h>

static const char SOURCE[] =
    "{ if (sin(NR) < 0) x = cos(NR); y = atan2(x, 2); n += index(toupper($1), $2) }\n"
    "END { print y, n }";

typedef struct Place {
    Graph *graph;
    Node *node;
} Place;

static Place find(const Batch *batch, Operation operation) {
    for (size_t i = 0; i < batch->count; i++)
        FOR_EACH_NODE(node, batch->bodies[i].graph->blocks)
            if (node_is(node, operation))
                return (Place){batch->bodies[i].graph, node};
    abort();
}

static Properties promised = FLOW;

// Whether the verifier's report has these words. With no words, whether it finds no fault.
static bool reports(Graph *graph, const char *words) {
    FILE *log = tmpfile();
    int usual = dup(STDERR_FILENO);
    if (!log || usual < 0)
        abort();
    dup2(fileno(log), STDERR_FILENO);
    bool verifies = graph_verify(graph, "test", promised);
    dup2(usual, STDERR_FILENO);
    close(usual);
    char line[200];
    bool has_line = fseek(log, 0, SEEK_SET) == 0 && fgets(line, sizeof line, log);
    fclose(log);
    return words ? !verifies && has_line && strstr(line, words) : verifies && !has_line;
}

static void check_move(Place moved, Node *place, const char *fault) {
    Node *home = moved.node->next;
    node_move_before(place, moved.node);
    CHECK(reports(moved.graph, fault));
    node_move_before(home, moved.node);
    CHECK(reports(moved.graph, NULL));
}

static void check_input(Place user, size_t index, Node *value, const char *fault) {
    Node *usual = input(user.node, index);
    user.node->inputs[index] = value;
    CHECK(reports(user.graph, fault));
    user.node->inputs[index] = usual;
    CHECK(reports(user.graph, NULL));
}

static void test_verifier(const Batch *batch) {
    Place sine = find(batch, OP_sin);
    Place angle = find(batch, OP_atan2);
    check_move(sine, input(sine.node, 0), "used where it may not be defined");
    check_input(angle, 0, find(batch, OP_cos).node, "used where it may not be defined"); // on one path only
    check_input(angle, 1, graph_integer(angle.graph, 2), "the wrong type");

    Place release = find(batch, OP_release_string);
    CHECK(node_is(input(release.node, 0), OP_toupper));
    check_move(release, find(batch, OP_index).node, "borrowed text outlives its owner");

    // A field's text belongs to the record.
    Place index = find(batch, OP_index);
    Node *read = operate_before(index.graph, index.node, OP_read_record, (Node *[MAX_OPERANDS]){0});
    CHECK(reports(index.graph, "borrowed text outlives its owner"));
    node_remove(read);
    CHECK(reports(index.graph, NULL));
}

static void test_contracts(const Batch *batch) {
    Place sine = find(batch, OP_sin);
    Node *unused = OPERATE(sine.graph, sine.node, OP_cos, graph_number(sine.graph, 1));
    unused->rematerialised = true;
    CHECK(reports(sine.graph, NULL));
    promised |= COMPUTED_IN_PLACE;
    CHECK(reports(sine.graph, "COMPUTED_IN_PLACE is lost"));
    promised = FLOW;

    block_split_edge(sine.graph, sine.node->block, 0);
    CHECK(reports(sine.graph, "FLOW is lost"));
    flow_analyse(sine.graph);
    CHECK(reports(sine.graph, NULL));
}

int main(void) {
    Program program = {0};
    CHECK(parse_program(&program, &(ProgramSource){SOURCE_TEXT, SOURCE}, 1) && resolve_program(&program));
    Types types = infer_types(&program, &(Invocation){0}, NULL);
    IrProgram ir = lower_program(&types, (LowerOptions){0});
    FunctionProfile *profiles = guess_profiles(&ir, NULL, 0);
    Optimiser *optimiser = optimiser_new(&ir, profiles, true);
    Batch batch = optimise_program(optimiser, PURPOSE_JIT);
    test_verifier(&batch);
    test_contracts(&batch);
    batch_free(&batch);
    optimiser_free(optimiser);
    profiles_free(profiles, ir.functions.count);
    ir_free(&ir);
    types_free(&types);
    program_free(&program);
    return checks_finish();
}
