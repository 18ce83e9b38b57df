// Everything that builds text does it the same way: evaluate all the pieces, then append each to a buffer,
// which is a stream's or the runtime's scratch buffer. No string is made for any piece.
#include "codegen/lower/lowering.h"

#include "runtime/format/spec.h"

// Pieces

// Evaluates each expression. With `flatten`, a concatenation that no effect follows gives its parts.
static void add_pieces(Lowering *l, Pieces *pieces, const Expr *list, bool flatten, bool printed) {
    const Expr *last_effect = last_with_effects(list);
    for (const Expr *expr = list; expr; expr = expr->next) {
        if (expr == last_effect)
            last_effect = NULL;
        if (flatten && expr->kind == EXPR_CONCATENATE && !last_effect) {
            size_t first = pieces->count;
            add_pieces(l, pieces, expr->operands, false, false);
            for (size_t i = first; i < pieces->count; i++)
                pieces->items[i] = (Piece){pieces->items[i].operand, .starts_item = i == first};
        } else {
            Operand operand = hold_if(l, last_effect, printed ? lower(l, expr) : lower_for_text(l, expr));
            pieces->items[pieces->count++] = (Piece){operand, true, true};
        }
    }
}

static Pieces lower_list(Lowering *l, const Expr *list, bool flatten, bool printed) {
    size_t most = 0;
    for (const Expr *expr = list; expr; expr = expr->next)
        most += flatten && expr->kind == EXPR_CONCATENATE ? expr->operand_count : 1;
    Pieces pieces = {ARENA_ARRAY(&l->scratch, Piece, most), 0};
    add_pieces(l, &pieces, list, flatten, printed);
    return pieces;
}

Pieces lower_pieces(Lowering *l, const Expr *list) {
    return lower_list(l, list, true, false);
}

// Where pieces go. If they are to become a string, a long one may stay out of the buffer: see join.h.
typedef struct Sink {
    Operand buffer;
    bool joins;
    Operand head; // once a piece that may be long has been joined
} Sink;

static Operand head_of(Lowering *l, const Sink *sink) {
    return sink->head.storage == STORAGE_VOID ? unset_constant(l) : sink->head;
}

static void put_text(Lowering *l, Sink *sink, Operand operand) {
    Operand text = convert(l, operand, STORAGE_TEXT);
    if (sink->joins && text.whole.space != SPACE_NONE)
        sink->head = APPLY(l, OP_join_text, sink->buffer, head_of(l, sink),
                           operand_of(l, text.whole, type_of_role(ROLE_STRING)), text);
    else
        APPLY(l, OP_put_text, sink->buffer, text);
}

// `format` is SPECIAL_CONVFMT or SPECIAL_OFMT.
static void put(Lowering *l, Sink *sink, Operand operand, Special format) {
    if (operand.is_field && format == SPECIAL_OFMT)
        EMIT(l, OP_put_field, sink->buffer.ref, operand.ref);
    else if (!may_be_number(operand))
        put_text(l, sink, operand);
    else if (type_is_integer(operand.type))
        APPLY(l, OP_put_integer, sink->buffer, operand);
    else if (type_within(operand.type, KINDS_NUMBER))
        APPLY(l, OP_put_number, sink->buffer, operand, integer_constant(l, format));
    else if (sink->joins)
        sink->head = APPLY(l, OP_join_value, sink->buffer, head_of(l, sink), operand);
    else
        APPLY(l, OP_put_value, sink->buffer, operand, integer_constant(l, format));
}

static void put_special(Lowering *l, const Sink *sink, Special special) {
    APPLY(l, OP_put_special, sink->buffer, integer_constant(l, special));
}

// The separator goes between items, unless it is NOT_SPECIAL.
static void put_pieces(Lowering *l, Sink *sink, Pieces pieces, Special separator) {
    for (size_t i = 0; i < pieces.count; i++) {
        if (i > 0 && pieces.items[i].starts_item && separator != NOT_SPECIAL)
            put_special(l, sink, separator);
        put(l, sink, pieces.items[i].operand, SPECIAL_CONVFMT);
    }
}

static Operand joined(Lowering *l, const Sink *sink) {
    return APPLY(l, OP_joined, sink->buffer, head_of(l, sink));
}

Operand join_pieces(Lowering *l, Pieces pieces, Special separator) {
    if (pieces.count == 1)
        return convert(l, pieces.items[0].operand, STORAGE_TEXT);
    Sink sink = {.buffer = EMIT(l, OP_scratch)};
    put_pieces(l, &sink, pieces, separator);
    return APPLY(l, OP_built, sink.buffer);
}

Operand concatenate(Lowering *l, Pieces pieces) {
    Sink sink = {.buffer = EMIT(l, OP_scratch), .joins = true};
    put_pieces(l, &sink, pieces, NOT_SPECIAL);
    return joined(l, &sink);
}

// printf and sprintf

// Whether the format can be taken apart now. Too few arguments is an error for when the code runs.
static bool is_static_format(const Expr *format, size_t argument_count) {
    if (format->kind != EXPR_STRING || !format_is_static(format->text))
        return false;
    Text rest = format->text;
    size_t wanted = 0;
    for (FormatPiece piece; format_next(&rest, &piece);)
        wanted += piece.kind == FORMAT_CONVERSION;
    return wanted <= argument_count;
}

static void put_conversion(Lowering *l, Sink *sink, FormatSpec spec, Operand argument) {
    FormatWants wants = format_wants(spec);
    if (wants == FORMAT_WANTS_TEXT && !spec.width && spec.precision == NO_PRECISION) {
        put(l, sink, argument, SPECIAL_CONVFMT);
        return;
    }
    if (spec.conversion == 'd' && !spec.width && !spec.flags && spec.precision == NO_PRECISION &&
        type_is_integer(argument.type)) {
        APPLY(l, OP_put_integer, sink->buffer, argument);
        return;
    }
    Operation operation = OP_format_value;
    if (wants == FORMAT_WANTS_TEXT)
        operation = OP_format_text;
    else if (wants == FORMAT_WANTS_NUMBER && !has_bignums(l))
        operation = OP_format_number;
    APPLY(l, operation, sink->buffer, integer_constant(l, format_pack(spec)), argument);
}

// `arguments` begins with the format.
static void put_formatted(Lowering *l, Sink *sink, const Expr *format, Pieces arguments) {
    if (!is_static_format(format, arguments.count - 1)) {
        for (size_t i = 1; i < arguments.count; i++)
            APPLY(l, OP_push_argument, arguments.items[i].operand);
        APPLY(l, OP_format_arguments, sink->buffer, arguments.items[0].operand,
              integer_constant(l, (int64_t)arguments.count - 1));
        return;
    }
    Text rest = format->text;
    size_t next = 1;
    for (FormatPiece piece; format_next(&rest, &piece);) {
        if (piece.kind == FORMAT_CONVERSION)
            put_conversion(l, sink, piece.spec, arguments.items[next++].operand);
        else
            APPLY(l, OP_put_text, sink->buffer, text_constant(l, piece.text));
    }
}

// Whether it is like `printf $i " "`, whose format is data and will seldom hold a `%`.
static bool formats_data(const Stmt *stmt) {
    return stmt->kind == STMT_PRINTF && stmt->expr && !stmt->expr->next && stmt->expr->kind != EXPR_STRING;
}

// Builds such a format straight in the output buffer, where it is then expanded if it does hold a `%`.
static void put_as_format(Lowering *l, Sink *sink, Pieces parts) {
    Operand mark = APPLY(l, OP_buffer_mark, sink->buffer);
    put_pieces(l, sink, parts, NOT_SPECIAL);
    APPLY(l, OP_format_since, sink->buffer, mark);
}

Operand lower_sprintf(Lowering *l, const Expr *call) {
    Pieces arguments = lower_list(l, call->operands, false, true);
    l->position = call->position;
    Sink sink = {.buffer = EMIT(l, OP_scratch), .joins = true};
    put_formatted(l, &sink, call->operands, arguments);
    return joined(l, &sink);
}

// print

static bool is_whole_record(const Lowering *l, Pieces row) {
    Operand first = row.items[0].operand;
    return row.count == 1 && first.is_field && first.ref.space == SPACE_CONSTANT &&
           constant_value(l, first).integer == 0;
}

static void put_row(Lowering *l, Sink *sink, Pieces row) {
    bool quoted = l->types->program->settings.output_csv;
    if (quoted && is_whole_record(l, row)) {
        APPLY(l, OP_put_csv_record, sink->buffer);
        return;
    }
    for (size_t start = 0, end = 0; start < row.count; start = end) {
        if (start > 0)
            put_special(l, sink, SPECIAL_OFS);
        Operand mark = quoted ? APPLY(l, OP_buffer_mark, sink->buffer) : (Operand){0};
        do {
            put(l, sink, row.items[end].operand,
                row.items[end].is_whole_item ? SPECIAL_OFMT : SPECIAL_CONVFMT);
        } while (++end < row.count && !row.items[end].starts_item);
        if (quoted)
            APPLY(l, OP_quote_since, sink->buffer, mark, bool_constant(l, end - start == row.count));
    }
}

// As in gawk, the destination is evaluated before the arguments and opened after them.
void lower_print(Lowering *l, const Stmt *stmt) {
    Operand destination = {0};
    if (stmt->other)
        destination = hold_if(l, any_effects(stmt->expr), lower_for_text(l, stmt->other));
    Pieces arguments = lower_list(l, stmt->expr, stmt->kind == STMT_PRINT || formats_data(stmt), true);
    Piece whole_record = {.starts_item = true, .is_whole_item = true};
    if (!stmt->expr) {
        whole_record.operand = load_record(l);
        arguments = (Pieces){&whole_record, 1};
    }

    l->position = stmt->position;
    Operand stream = stmt->other ? APPLY(l, OP_output, integer_constant(l, stmt->redirection), destination)
                                 : EMIT(l, OP_standard_output);
    if (l->types->program->settings.keep_header)
        APPLY(l, OP_keep_header, stream);
    Sink sink = {.buffer = APPLY(l, OP_stream_buffer, stream)};
    if (formats_data(stmt)) {
        put_as_format(l, &sink, arguments);
    } else if (stmt->expr && stmt->kind == STMT_PRINTF) {
        put_formatted(l, &sink, stmt->expr, arguments);
    } else {
        put_row(l, &sink, arguments);
        put_special(l, &sink, SPECIAL_ORS);
    }
    APPLY(l, OP_commit, stream);
}
