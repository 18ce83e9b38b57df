// A libFuzzer target for printf formats. The input is a byte that chooses the locale, a double and the
// format, which is also the string argument. A static format must print the same taken apart as whole.
// Run it with -close_fd_mask=2 to silence the refusals.
#include "runtime/format/format.h"
#include "runtime/lifecycle.h"
#include "runtime/special.h"
#include "runtime/value/convert.h"
#include "runtime/value/number.h"
#include "runtime/value/string.h"

#include <math.h>
#include <setjmp.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    HEADER_SIZE = 1 + sizeof(double),
    ARGUMENTS = 8,
};

static const double LARGEST_TRIED = 2 << FORMAT_PACKED_BITS; // wider fields are slow, and no different

static void escape(void *landing) {
    longjmp(*(jmp_buf *)landing, 1);
}

static bool is_slow(int32_t from, int32_t count, double largest_argument) {
    double size = from == FORMAT_NO_ARGUMENT ? count : largest_argument;
    return size > LARGEST_TRIED && (from != FORMAT_NO_ARGUMENT || count <= FORMAT_MAX_WIDTH);
}

static bool worth_trying(Text format, double number) {
    double largest = fmax(fabs(number), fabs(number_parse(format)));
    for (FormatPiece piece; format_next(&format, &piece);)
        if (is_slow(piece.width_from, piece.spec.width, largest) ||
            is_slow(piece.precision_from, piece.spec.precision, largest))
            return false;
    return true;
}

static void print_in_pieces(Runtime *rt, Buffer *buffer, Text format, const Value *arguments) {
    for (FormatPiece piece; format_next(&format, &piece);) {
        if (piece.kind == FORMAT_LITERAL)
            buffer_append(buffer, piece.text);
        else
            format_value(&rt->formats, buffer, format_unpack(format_pack(piece.spec)), *arguments++);
    }
}

static void print_every_way(Runtime *rt, String *format, double number) {
    const Value kinds[] = {value_of_number(number), value_of_string(format), value_of_number(-7),
                           VALUE_UNSET};
    Value arguments[ARGUMENTS];
    for (size_t i = 0; i < ARGUMENTS; i++) {
        arguments[i] = kinds[i % COUNT_OF(kinds)];
        VECTOR_PUSH(rt->cx.arguments, value_retain(arguments[i]));
    }
    Text text = string_text(format);
    format_pushed(&rt->formats, &rt->cx.scratch, text, ARGUMENTS);
    if (format_is_static(text)) {
        size_t middle = rt->cx.scratch.length;
        print_in_pieces(rt, &rt->cx.scratch, text, arguments);
        Text both = buffer_text(&rt->cx.scratch);
        if (!text_equal(text_slice(both, 0, middle), text_slice(both, middle, both.length)))
            abort();
    }
    special_set(rt, SPECIAL_OFMT, value_retain(value_of_string(format)));
    number_append(&rt->cx, &rt->cx.scratch, number, SPECIAL_OFMT);
}

static void survive_refusal(Runtime *rt, String *format, double number) {
    jmp_buf landing;
    rt->before_exit = escape;
    rt->exit_context = &landing;
    if (setjmp(landing) == 0)
        print_every_way(rt, format, number);
    rt->exit_context = NULL;
    while (rt->cx.arguments.count)
        value_release(&rt->cx.heap, rt->cx.arguments.items[--rt->cx.arguments.count]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < HEADER_SIZE)
        return -1;
    double number = 0;
    memcpy(&number, data + 1, sizeof number);
    number = isnan(number) ? NAN : number; // a payload would make it a pointer

    Runtime *rt = runtime_new((Settings){.utf8 = data[0] & 1});
    if (data[0] & 2)
        rt->formats.locale = (NumericLocale){.point = ",", .separator = "’", .group_sizes = "\3\2"};
    String *format = string_from_bytes(&rt->cx.heap, (const char *)data + HEADER_SIZE, size - HEADER_SIZE);
    if (worth_trying(string_text(format), number))
        survive_refusal(rt, format, number);
    string_release(&rt->cx.heap, format);
    if (runtime_free(rt))
        abort();
    return 0;
}
