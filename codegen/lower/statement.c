// Statements and rules. Each releases its temporaries as it ends.
#include "codegen/lower/lowering.h"

#include "runtime/runtime.h"

static void lower_if(Lowering *l, const Stmt *stmt) {
    Label then = new_label(l, "if.then");
    Label end = new_label(l, "if.end");
    Label otherwise = stmt->alternative ? new_label(l, "if.else") : end;
    lower_branch(l, stmt->expr, then, otherwise);
    place_label(l, then);
    lower_stmt(l, stmt->body);
    if (stmt->alternative) {
        emit_jump(l, end);
        place_label(l, otherwise);
        lower_stmt(l, stmt->alternative);
    }
    place_label(l, end);
}

// `first, last { body }`
static void lower_range(Lowering *l, const Stmt *rule) {
    Operand inside = operand_of(l, new_global(l, "in_range.", STORAGE_INTEGER), type_of_role(ROLE_BOOL));
    Label outside = new_label(l, "range.outside");
    Label within = new_label(l, "range.within");
    Label end = new_label(l, "range.end");
    emit_branch(l, convert(l, inside, STORAGE_BOOL), within, outside);
    place_label(l, outside);
    lower_branch(l, rule->expr, within, end);
    place_label(l, within);
    size_t owned = l->owned.count;
    emit_transfer(l, inside.ref,
                  convert(l, APPLY(l, OP_invert, lower_test(l, rule->other)), STORAGE_INTEGER));
    release_since(l, owned);
    lower_stmt(l, rule->body);
    place_label(l, end);
}

static void lower_rule(Lowering *l, const Stmt *rule) {
    Section section = l->instance->function->section;
    enter_new_region(l, section == SECTION_MAIN ? "rule" : l->function->name, rule->position);
    if (rule->other)
        lower_range(l, rule);
    else if (rule->expr)
        lower_if(l, rule);
    else
        lower_stmt(l, rule->body);
}

// Loops

static void lower_loop(Lowering *l, const Stmt *loop) {
    int64_t outer_region = l->region;
    enter_new_region(l, "loop", loop->position);
    ForIn for_in = loop->kind == STMT_FOR_IN ? start_for_in(l, loop) : (ForIn){0};

    Label top = new_label(l, "loop");
    Label body = new_label(l, "loop.body");
    Exit outer_break = l->at_break;
    Exit outer_continue = l->at_continue;
    l->at_continue = (Exit){new_label(l, "loop.next"), l->owned.count};
    l->at_break = (Exit){new_label(l, "loop.end"), l->owned.count};

    place_label(l, top);
    if (loop->kind == STMT_FOR_IN)
        emit_branch(l, APPLY(l, OP_next_key, for_in.keys), body, l->at_break.label);
    else if (loop->kind == STMT_WHILE && loop->expr)
        lower_branch(l, loop->expr, body, l->at_break.label);
    place_label(l, body);
    if (loop->kind == STMT_FOR_IN)
        enter_for_in_body(l, &for_in);
    lower_stmt(l, loop->body);
    place_label(l, l->at_continue.label);
    if (loop->alternative)
        lower_stmt(l, loop->alternative);
    if (loop->kind == STMT_DO) {
        Label again = new_label(l, "loop.again");
        lower_branch(l, loop->expr, again, l->at_break.label);
        place_label(l, again);
    }
    emit_loop(l, top, loop->position);
    place_label(l, l->at_break.label);
    if (loop->kind == STMT_FOR_IN)
        finish_for_in(l, &for_in);

    l->at_break = outer_break;
    l->at_continue = outer_continue;
    enter_region(l, outer_region);
}

static void lower_case_test(Lowering *l, Operand subject, const Expr *pattern, Label body) {
    size_t owned = l->owned.count;
    bool by_regex = pattern->kind == EXPR_REGEX || pattern->kind == EXPR_TYPED_REGEX;
    Operand test = by_regex ? lower_matches(l, subject, pattern, l->position)
                            : compare(l, RELATION_EQUAL, subject, lower(l, pattern));
    release_since(l, owned);
    emit_jump_if(l, test, body, "case.next");
}

static void lower_switch(Lowering *l, const Stmt *stmt) {
    Operand subject = lower(l, stmt->expr);
    Exit outer_break = l->at_break;
    l->at_break = (Exit){new_label(l, "switch.end"), l->owned.count};

    Label otherwise = l->at_break.label;
    Label first_body = (Label)l->function->labels.count;
    for (const Stmt *clause = stmt->body; clause; clause = clause->next)
        new_label(l, "case");
    Label body = first_body;
    for (const Stmt *clause = stmt->body; clause; clause = clause->next, body++) {
        if (clause->expr)
            lower_case_test(l, subject, clause->expr, body);
        else
            otherwise = body;
    }
    emit_jump(l, otherwise);
    body = first_body;
    for (const Stmt *clause = stmt->body; clause; clause = clause->next, body++) {
        place_label(l, body);
        lower_stmt(l, clause->body);
    }
    place_label(l, l->at_break.label);
    l->at_break = outer_break;
}

// Leaving

static void unwind(Lowering *l, Unwind reason) {
    APPLY(l, OP_set_unwinding, integer_constant(l, reason));
    emit_exit(l, (Exit){l->unwind, 0});
}

static void lower_next(Lowering *l) {
    if (l->instance->function->section == SECTION_MAIN)
        emit_exit(l, (Exit){l->next_record, 0});
    else
        unwind(l, UNWIND_NEXT);
}

static void lower_exit(Lowering *l, const Stmt *stmt) {
    if (stmt->expr)
        APPLY(l, OP_set_exit_status, lower_numeric(l, stmt->expr));
    unwind(l, UNWIND_EXIT);
}

static void lower_return(Lowering *l, const Stmt *stmt) {
    Operand value = stmt->expr ? lower(l, stmt->expr) : unset_constant(l);
    emit_transfer(l, l->result, own(l, value, l->function->result));
    emit_exit(l, (Exit){l->leave, 0});
}

static void lower_delete(Lowering *l, const Expr *target) {
    if (target->kind == EXPR_ELEMENT) {
        Place place = lower_place(l, target);
        delete_element(l, &place);
    } else {
        APPLY(l, OP_clear, lower_array(l, target));
    }
}

void lower_stmt(Lowering *l, const Stmt *stmt) {
    Temporaries temporaries = l->temporaries;
    size_t owned = l->owned.count;
    l->position = stmt->position;
    switch ((StmtKind)stmt->kind) {
    case STMT_EXPRESSION: lower_for_effect(l, stmt->expr); break;
    case STMT_PRINT:
    case STMT_PRINTF: lower_print(l, stmt); break;
    case STMT_BLOCK:
    case STMT_CASE:
        for (const Stmt *inner = stmt->body; inner; inner = inner->next)
            lower_stmt(l, inner);
        break;
    case STMT_IF: lower_if(l, stmt); break;
    case STMT_RULE: lower_rule(l, stmt); break;
    case STMT_WHILE:
    case STMT_DO:
    case STMT_FOR_IN: lower_loop(l, stmt); break;
    case STMT_SWITCH: lower_switch(l, stmt); break;
    case STMT_DELETE: lower_delete(l, stmt->expr); break;
    case STMT_BREAK: emit_exit(l, l->at_break); break;
    case STMT_CONTINUE: emit_exit(l, l->at_continue); break;
    case STMT_NEXT: lower_next(l); break;
    case STMT_NEXTFILE: unwind(l, UNWIND_NEXTFILE); break;
    case STMT_EXIT: lower_exit(l, stmt); break;
    case STMT_RETURN: lower_return(l, stmt); break;
    }
    release_since(l, owned);
    l->temporaries = temporaries;
}
