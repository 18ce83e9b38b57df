// Each function is walked once, in the order in which it is evaluated, keeping the set of variables that are
// assigned on every path so far. A local that is read outside that set sees its initial value. For a global
// that depends on the callers, so the read is kept pending until every function has been walked, and is then
// decided by spreading the globals that are still unassigned down the call graph.
//
// A loop needs no second walk, since the set only grows along a path. The exception is a for-in
// whose variable is also assigned (see variable_is_also_key): such variables leave the set before
// any loop around it starts.
#include "frontend/types/definite.h"

#include <stdlib.h>

// Sets have a fixed size, which keeps the pass linear. Variables beyond it always see their initial value.
enum { WORD_BITS = 64, LOCAL_WORDS = 1, SET_WORDS = 16 };
enum { LOCAL_BITS = LOCAL_WORDS * WORD_BITS, SET_BITS = SET_WORDS * WORD_BITS };

// A bit for each variable: the locals, and then the globals.
typedef struct VariableSet {
    uint64_t words[SET_WORDS];
} VariableSet;

typedef struct CallSite {
    size_t callee;
    VariableSet assigned;
    struct CallSite *next;
} CallSite;

// What is known about one function.
typedef struct AssignmentSummary {
    bool started, queued;
    VariableSet assigns;    // the globals assigned whenever it returns; none while it is being walked
    VariableSet unassigned; // the globals that may be unassigned when it is entered
    CallSite *calls;
    VECTOR(Expr *) pending_reads; // of globals that the function itself has not assigned by then
} AssignmentSummary;

typedef struct Analysis {
    const Program *program;
    const Survey *survey;
    Arena arena;
    AssignmentSummary *summaries;
    bool *can_reach_end;
    VECTOR(size_t) queue;
} Analysis;

// The state at a point in a function. Where control cannot arrive, everything counts as assigned.
typedef struct Flow {
    bool reachable;
    VariableSet assigned;
} Flow;

typedef struct DefiniteWalk {
    Analysis *analysis;
    AssignmentSummary *summary;
    Flow flow;
    Flow *at_break, *at_continue;
    Flow at_return;
} DefiniteWalk;

static Flow unreachable_flow(void) {
    Flow flow = {.reachable = false};
    memset(&flow.assigned, 0xFF, sizeof flow.assigned);
    return flow;
}

static void merge(Flow *into, const Flow *other) {
    into->reachable |= other->reachable;
    for (size_t i = 0; i < SET_WORDS; i++)
        into->assigned.words[i] &= other->assigned.words[i];
}

static bool has(const VariableSet *set, size_t bit) {
    return set->words[bit / WORD_BITS] >> (bit % WORD_BITS) & 1;
}

static void add(VariableSet *set, size_t bit) {
    set->words[bit / WORD_BITS] |= (uint64_t)1 << (bit % WORD_BITS);
}

// The variable's place in a set, or SET_BITS if it has none.
static size_t bit_of(const Analysis *analysis, const Variable *variable) {
    if (variable->scope == SCOPE_LOCAL)
        return variable->index < LOCAL_BITS ? variable->index : SET_BITS;
    if (variable->scope == SCOPE_SPECIAL || variable->index >= SET_BITS - LOCAL_BITS)
        return SET_BITS;
    // A plain getline can reach a var=value operand in the middle of anything.
    bool unpredictable =
        analysis->survey->reads_main_input && analysis->survey->globals[variable->index].by_operand;
    return unpredictable ? SET_BITS : LOCAL_BITS + variable->index;
}

static void note_mention(DefiniteWalk *w, Expr *expr) {
    size_t bit = bit_of(w->analysis, expr->variable);
    if (bit < SET_BITS && has(&w->flow.assigned, bit))
        return;
    if (bit < LOCAL_BITS || bit == SET_BITS || variable_is_also_key(expr->variable))
        expr->sees_initial = true;
    else
        VECTOR_PUSH(w->summary->pending_reads, expr);
}

static void assign(DefiniteWalk *w, const Expr *target) {
    size_t bit = target->kind == EXPR_VARIABLE ? bit_of(w->analysis, target->variable) : SET_BITS;
    if (bit < SET_BITS)
        add(&w->flow.assigned, bit);
}

// Takes out of the set each variable that is also a key, if a for-in in this statement assigns to it.
static void unassign_for_in_variables(DefiniteWalk *w, const Stmt *stmt) {
    if (stmt->kind == STMT_FOR_IN && variable_is_also_key(stmt->expr->variable)) {
        size_t bit = bit_of(w->analysis, stmt->expr->variable);
        if (bit < SET_BITS && w->flow.reachable)
            w->flow.assigned.words[bit / WORD_BITS] &= ~((uint64_t)1 << (bit % WORD_BITS));
    }
    for (const Stmt *inner = stmt->body; inner; inner = inner->next)
        unassign_for_in_variables(w, inner);
    if (stmt->alternative)
        unassign_for_in_variables(w, stmt->alternative);
}

static void note_call(DefiniteWalk *w, size_t callee) {
    CallSite *site = ARENA_NEW(&w->analysis->arena, CallSite);
    *site = (CallSite){callee, w->flow.assigned, w->summary->calls};
    w->summary->calls = site;
}

static const AssignmentSummary *summarize(Analysis *analysis, size_t function);
static void walk_expr(DefiniteWalk *w, Expr *expr);
static void walk_stmt(DefiniteWalk *w, const Stmt *stmt);

static void walk_exprs(DefiniteWalk *w, Expr *list) {
    for (Expr *expr = list; expr; expr = expr->next)
        walk_expr(w, expr);
}

// For an expression that may be skipped, whose assignments therefore do not count afterwards.
static void walk_optional_expr(DefiniteWalk *w, Expr *expr) {
    if (!expr->has_effects) {
        walk_expr(w, expr);
        return;
    }
    Flow skipped = w->flow;
    walk_expr(w, expr);
    w->flow = skipped;
}

static void walk_call(DefiniteWalk *w, const Expr *call) {
    walk_exprs(w, call->operands);
    note_call(w, call->function->index);
    const AssignmentSummary *callee = summarize(w->analysis, call->function->index);
    for (size_t i = LOCAL_WORDS; i < SET_WORDS; i++)
        w->flow.assigned.words[i] |= callee->assigns.words[i];
}

static void walk_conditional(DefiniteWalk *w, Expr *condition) {
    walk_expr(w, condition);
    Flow other = w->flow;
    walk_expr(w, condition->next);
    Flow first = w->flow;
    w->flow = other;
    walk_expr(w, condition->next->next);
    merge(&w->flow, &first);
}

// The target is assigned only if a line was read.
static void walk_getline(DefiniteWalk *w, const Expr *getline) {
    if (getline->redirection == REDIRECT_NONE) {
        note_call(w, SECTION_BEGINFILE);
        note_call(w, SECTION_ENDFILE);
    } else {
        walk_expr(w, getline->operands);
    }
    Expr *target = expr_target(getline);
    if (target)
        walk_expr(w, target);
}

static void walk_expr(DefiniteWalk *w, Expr *expr) {
    Expr *first = expr->operands;
    if (expr->kind == EXPR_VARIABLE) {
        note_mention(w, expr);
    } else if (expr->kind == EXPR_ASSIGN || expr->kind == EXPR_POSTFIX) {
        walk_exprs(w, first->next);
        walk_expr(w, first);
        assign(w, first);
    } else if (expr->kind == EXPR_AND || expr->kind == EXPR_OR) {
        walk_expr(w, first);
        walk_optional_expr(w, first->next);
    } else if (expr->kind == EXPR_IN) {
        walk_exprs(w, first->next);
        walk_expr(w, first);
    } else if (expr->kind == EXPR_CONDITIONAL && expr->has_effects) {
        walk_conditional(w, first);
    } else if (expr->kind == EXPR_CALL) {
        walk_call(w, expr);
    } else if (expr->kind == EXPR_GETLINE) {
        walk_getline(w, expr);
    } else {
        walk_exprs(w, first);
    }
}

static void jump_to(DefiniteWalk *w, Flow *destination) {
    if (destination)
        merge(destination, &w->flow);
    w->flow = unreachable_flow();
}

static void walk_if(DefiniteWalk *w, const Stmt *stmt) {
    walk_exprs(w, stmt->expr);
    Flow other = w->flow;
    walk_stmt(w, stmt->body);
    Flow first = w->flow;
    w->flow = other;
    if (stmt->alternative)
        walk_stmt(w, stmt->alternative);
    merge(&w->flow, &first);
}

static void walk_rule(DefiniteWalk *w, const Stmt *rule) {
    if (!rule->expr) {
        walk_stmt(w, rule->body);
    } else if (!rule->other) {
        walk_if(w, rule);
    } else {
        Flow skipped = w->flow;
        walk_optional_expr(w, rule->expr);
        walk_optional_expr(w, rule->other);
        walk_stmt(w, rule->body);
        merge(&w->flow, &skipped);
    }
}

static void walk_loop(DefiniteWalk *w, const Stmt *loop) {
    Flow *outer_break = w->at_break;
    Flow *outer_continue = w->at_continue;
    Flow at_break = unreachable_flow();
    Flow at_continue = unreachable_flow();
    w->at_break = &at_break;
    w->at_continue = &at_continue;

    walk_exprs(w, loop->other);
    unassign_for_in_variables(w, loop);
    if (loop->kind == STMT_FOR_IN) {
        at_break = w->flow;
        walk_expr(w, loop->expr);
        if (!variable_is_also_key(loop->expr->variable))
            assign(w, loop->expr);
    } else if (loop->kind == STMT_WHILE && loop->expr) {
        walk_expr(w, loop->expr);
        if (loop->expr->kind != EXPR_NUMBER || loop->expr->number == 0)
            at_break = w->flow;
    }
    walk_stmt(w, loop->body);
    merge(&w->flow, &at_continue);
    if (loop->alternative)
        walk_stmt(w, loop->alternative);
    if (loop->kind == STMT_DO) {
        walk_expr(w, loop->expr);
        merge(&at_break, &w->flow);
    }

    w->flow = at_break;
    w->at_break = outer_break;
    w->at_continue = outer_continue;
}

static void walk_switch(DefiniteWalk *w, const Stmt *stmt) {
    walk_expr(w, stmt->expr);
    Flow *outer_break = w->at_break;
    Flow at_break = unreachable_flow();
    Flow entry = w->flow;
    bool has_default = false;
    w->at_break = &at_break;
    for (const Stmt *clause = stmt->body; clause; clause = clause->next) {
        has_default |= !clause->expr;
        merge(&w->flow, &entry);
        walk_stmt(w, clause->body);
    }
    merge(&w->flow, &at_break);
    if (!has_default)
        merge(&w->flow, &entry);
    w->at_break = outer_break;
}

static void walk_stmt(DefiniteWalk *w, const Stmt *stmt) {
    switch ((StmtKind)stmt->kind) {
    case STMT_EXPRESSION:
    case STMT_DELETE:
    case STMT_PRINT:
    case STMT_PRINTF:
        walk_exprs(w, stmt->other);
        walk_exprs(w, stmt->expr);
        break;
    case STMT_BLOCK:
    case STMT_CASE:
        for (Stmt *inner = stmt->body; inner; inner = inner->next) {
            inner->unreachable = !w->flow.reachable;
            walk_stmt(w, inner);
        }
        break;
    case STMT_IF: walk_if(w, stmt); break;
    case STMT_RULE: walk_rule(w, stmt); break;
    case STMT_WHILE:
    case STMT_DO:
    case STMT_FOR_IN: walk_loop(w, stmt); break;
    case STMT_SWITCH: walk_switch(w, stmt); break;
    case STMT_BREAK: jump_to(w, w->at_break); break;
    case STMT_CONTINUE: jump_to(w, w->at_continue); break;
    case STMT_NEXT:
    case STMT_NEXTFILE: jump_to(w, NULL); break;
    case STMT_EXIT:
        walk_exprs(w, stmt->expr);
        note_call(w, SECTION_END);
        jump_to(w, NULL);
        break;
    case STMT_RETURN:
        walk_exprs(w, stmt->expr);
        jump_to(w, &w->at_return);
        break;
    }
}

static const AssignmentSummary *summarize(Analysis *analysis, size_t function) {
    AssignmentSummary *summary = &analysis->summaries[function];
    if (summary->started)
        return summary;
    summary->started = true;
    DefiniteWalk w = {analysis, summary, .flow.reachable = true, .at_return = unreachable_flow()};
    const Stmt *body = analysis->program->functions.items[function]->body;
    if (body)
        walk_stmt(&w, body);
    analysis->can_reach_end[function] = w.flow.reachable;
    merge(&w.flow, &w.at_return);
    summary->assigns = w.flow.assigned;
    return summary;
}

// Notes that `function` may be entered while the globals in `unassigned`, less `assigned`, are unassigned.
static void note_entry(Analysis *analysis, size_t function, const VariableSet *unassigned,
                       const VariableSet *assigned) {
    AssignmentSummary *summary = &analysis->summaries[function];
    uint64_t added = 0;
    for (size_t i = LOCAL_WORDS; i < SET_WORDS; i++) {
        uint64_t word = unassigned->words[i] & ~assigned->words[i];
        added |= word & ~summary->unassigned.words[i];
        summary->unassigned.words[i] |= word;
    }
    if (added && !summary->queued) {
        summary->queued = true;
        VECTOR_PUSH(analysis->queue, function);
    }
}

static void spread_unassigned(Analysis *analysis) {
    const Program *program = analysis->program;
    VariableSet all = unreachable_flow().assigned;
    VariableSet none = {0};
    VariableSet by_operand = {0};
    for (size_t i = 0; i < program->globals.count && LOCAL_BITS + i < SET_BITS; i++)
        if (analysis->survey->globals[i].by_operand)
            add(&by_operand, LOCAL_BITS + i);

    for (size_t function = 0; function < program->functions.count; function++) {
        if (function == SECTION_BEGIN || analysis->survey->callable[function]) {
            note_entry(analysis, function, &all, &none);
        } else if (function < SECTION_FUNCTION) {
            note_entry(analysis, function, &all, &analysis->summaries[SECTION_BEGIN].assigns);
            note_entry(analysis, function, &by_operand, &none);
        }
    }
    for (size_t next = 0; next < analysis->queue.count; next++) {
        AssignmentSummary *caller = &analysis->summaries[analysis->queue.items[next]];
        caller->queued = false;
        for (const CallSite *site = caller->calls; site; site = site->next)
            note_entry(analysis, site->callee, &caller->unassigned, &site->assigned);
    }
}

const bool *find_definite_assignments(Program *program, const Survey *survey) {
    size_t count = program->functions.count;
    Analysis analysis = {.program = program, .survey = survey};
    analysis.summaries = ARENA_ARRAY(&analysis.arena, AssignmentSummary, count);
    analysis.can_reach_end = ARENA_ARRAY(&program->arena, bool, count);
    for (size_t function = 0; function < count; function++)
        summarize(&analysis, function);
    spread_unassigned(&analysis);
    const Stmt *main_rules = program->functions.items[SECTION_MAIN]->body;
    if (main_rules)
        main_rules->body->unreachable = !analysis.can_reach_end[SECTION_BEGIN];

    for (size_t function = 0; function < count; function++) {
        AssignmentSummary *summary = &analysis.summaries[function];
        for (size_t i = 0; i < summary->pending_reads.count; i++) {
            Expr *expr = summary->pending_reads.items[i];
            expr->sees_initial = has(&summary->unassigned, bit_of(&analysis, expr->variable));
        }
        free((void *)summary->pending_reads.items);
    }
    free(analysis.queue.items);
    arena_free(&analysis.arena);
    return analysis.can_reach_end;
}
