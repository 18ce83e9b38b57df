// The parser and name resolution, through what they print: the dump of the tree, or the diagnostic.
#include "frontend/names/resolve.h"
#include "frontend/syntax/dump.h"
#include "frontend/syntax/parser.h"
#include "runtime/base/escape.h"
#include "runtime/stack.h"
#include "tests/unit/check.h"

#include <stdlib.h>
#include <unistd.h>

typedef enum Mode { POSIX, GAWK, HEADER } Mode;

// A text, and a part of what it prints once runs of white space are made one blank.
typedef struct Example {
    const char *text, *expected;
} Example;

static const Example expressions[] = {
    {"1 + 2 * 3 - 4", "(- (+ 1 (* 2 3)) 4)"},
    {"a / b / c", "(/ (/ a b) c)"},
    {"2 ^ 3 ** 2", "(^ 2 (^ 3 2))"},
    {"-2 ^ 2", "(- (^ 2 2))"},
    {"2 ^ -1", "(^ 2 -1)"},
    {"- -x", "(- (- x))"},
    {"!a ~ b", "(~ (! a) b)"},
    {"a !~ b c", "(! (~ a (concat b c)))"},
    {"1 \" \" -1", "(concat 1 (- \" \" 1))"},
    {"a < b c", "(< a (concat b c))"},
    {"a || b &&\n c", "(|| a (&& b c))"},
    {"a && b = c", "(&& a (= b c))"},
    {"a = b **= 2", "(= a (^= b 2))"},
    {"a ? b : c ? d : e = 1", "(?: a b (?: c d (= e 1)))"},
    {"x /= 2", "(/= x 2)"},
    {"1 /=/", "(concat 1 /=/)"},
    {"/[/]\\// /2", "(/ /[/]\\// 2)"},
    {"/[][:alpha:]/]/", "/[][:alpha:]/]/"},
    {"$i++", "(post++ ($ i))"},
    {"$++i", "($ (+= i 1))"},
    {"$$i++--", "(post-- ($ (post++ ($ i))))"},
    {"$NF ^ 2", "(^ ($ NF) 2)"},
    {"$_\"x\"", "(concat ($ _) \"x\")"},
    {"x ++y", "(concat (post++ x) y)"},
    {"(x) ++y", "(concat x (+= y 1))"},
    {"(i, j) in a", "(in a i j)"},
    {"i j in a == 0", "(== (in a (concat i j)) 0)"},
    {"k in a[i][j, 1]", "(in ([] ([] a i) j 1) k)"},
    {"\"a\" b | getline x > 0", "(> (getline | (concat \"a\" b) x) 0)"},
    {"c |& getline $1", "(getline |& c ($ 1))"},
    {"getline a[1] < f g", "(concat (getline < f ([] a 1)) g)"},
    {"length / 2 length()", "(concat (/ (length) 2) (length))"},
    {"substr (s, 2)", "(substr s 2)"},
    {"and (1, 2, 3)", "(and 1 2 3)"},
    {"or = or (1)", "(= or (concat or 1))"},
    {"f (1) g(1)", "(concat f 1 (call g 1))"},
    {"@f(1, @/x/)", "(@call f 1 @/x/)"},
    {"@\"a\" = @(b)", "(= ($ (column \"a\")) ($ (column b)))"},
    {"021 0x11 018 01.5 1e2 1e .1", "(concat 17 17 18 1.5 100 1 e 0.1)"},
    {"\"\\x41\\1011\\q\\\"\\\nz\\0\"", "\"AA1q\\\"z\\000\""},
};

static const Example programs[] = {
    {"{ print a > b c }", "(print a > (concat b c))"},
    {"{ print (a > b), c[a > b] | d }", "(print (> a b) ([] c (> a b)) | d)"},
    {"{ printf(a, b) >> c }", "(printf a b >> c)"},
    {"{ print (a)(b); print (a, b) in c }", "(print (concat a b)) (print (in c a b))"},
    {"{ if (a)\n\nb;\n\nelse\nif (c) ; else d }", "(if a (eval b) (else (if c (else (eval d)))))"},
    {"{ for (i = 0; i < 2;\ni++) continue }",
     "(eval (= i 0)) (while (< i 2) (continue) (step (eval (post++ i))))"},
    {"{ for (k in a[1]) delete a[1][k] }", "(for-in k ([] a 1) (delete ([] ([] a 1) k)))"},
    {"{ do\nbreak\nwhile (a); exit 1 }", "(do-while a (break)) (exit 1)"},
    {"{ switch (x)\n{\ncase -1: case /a/: break\ndefault: y } }",
     "(switch x (case -1) (case /a/ (break)) (default (eval y)))"},
    {"a,\nb; c\n{ d }", "(main (rule a b (print)) (rule c (print)) (rule (eval d)))"},
    {"END { b } BEGINFILE { nextfile } END {}", "(BEGINFILE (rule (nextfile))) (END (rule (eval b)) (rule))"},
    {"\xEF\xBB\xBF"
     "BEGIN { # note\r\n a = \\\r\n 1\r\n}\r\n",
     "(BEGIN (rule (eval (= a 1))))"},
    {"func f(a,\nb)\n{ return\na }", "(function f a b:unused (return) (eval a))"},
    {"@load \"ordchr\"; { ord(1) }", "(eval (ord 1))"},
    {"@namespace \"n\"\nfunction f(p) { return p q R awk::s m::t and(1, 2) }",
     "(function n::f p (return (concat p n::q R s m::t (and 1 2))))"},

    // The names of extensions are free.
    {"{ switch(1); case = func; nextfile = 1 }",
     "(eval (call switch 1)) (eval (= case func)) (eval (= nextfile 1))"},
    {"{ gensub(1) } function gensub(RT) { asort = RT }", "(call gensub 1)"},
    {"BEGINFILE == 1", "(main (rule (== BEGINFILE 1)"},

    // Shapes.
    {"{ f(a); length(b); g(c) } function f(x) { h(x) } function g(y) { y++ } function h(z) { z[1] }",
     "(globals a:array b:unused c:unused)"},
    {"function f(x) { g(x) } function g(y) { f(y); split(1, y) }", "(function f x:array"},
    {"function f(x) { g(x); h(x) } function g(y) { y[1] } function h(z) { z[1]; z++ }",
     "(function f x:either"},
    {"function f(x) { h(x); x[1] } function h(z) { z[1]; z++ }", "(function f x:array"},
    {"{ h(a); h(b); b++ } function h(z) { z[1]; z++ }", "(globals a:array b)"},

    // Mistakes.
    {"BEGIN { x = }", "<command line>:1:13: error: expected an expression, found `}` BEGIN { x = } ^"},
    {"{ a b\n c = 1 d = 2 }", ":2:10: error: expected a variable, an element or a field before `=`"},
    {"{ ++f() }", "a field after `++`"},
    {"{ a < b < c }", "comparisons do not chain"},
    {"{ x = (1, 2) }", "expected `in`, found `}`"},
    {"{ if (a) { b }", ":1:1: error: expected `}` to close this block"},
    {"{ print \"a\n\" }", "to close this string"},
    {"/[/ { }", "expected `]` and then `/`"},
    {"/(/", "invalid regex"},
    {"{ x = \xE2\x80\x9C }", "(U+201C)"},
    {"{ x % 0 }", "division by zero"},
    {"{ while (1) x; break }", "`break` is allowed only in a loop or a switch"},
    {"{ switch (1) { case 1: continue } }", "`continue` is allowed only in a loop"},
    {"{ switch (1) { case 1: case \"1\": } }", "already has such a case"},
    {"{ return }", "`return` is allowed only in a function"},
    {"END { next }", "`next` is allowed only"},
    {"ENDFILE { getline }", "must name a file or command in ENDFILE"},
    {"function f(a, b, a) {}", ":1:18: error: `f` already has a parameter `a`"},
    {"function f(NR) {}", "`NR` is a special variable"},
    {"function f(f) {}", "`f` names this function"},
    {"function sin() {}", "`sin` is a built-in function"},
    {"function f() {}\nfunction f() {}", "already defined, at <command line>:1"},
    {"{ f = 1 } function f() {}", "`f` is a function, not a variable"},
    {"{ f(1, 2) } function f(a) {}", "warning: `f` has 1 parameter but is called with 2 arguments"},
    {"{ a = 1 }\n{ a[1] }", ":2:3: warning: expected an array, found `a`, which is a scalar"},
    {"{ a = 1 }\n{ a[1] }", ":1:3: note: `a` is used as a scalar here"},
    {"{ substr(1) }", "expected at least 2 arguments to substr, found 1"},
    {"{ match(1, 2, a, b) }", "expected at most 3 arguments to match, found 4"},
    {"{ split(1, $2) }", "expected an array as argument 2 of split"},
    {"{ sub(/a/, 1, x y) }", "as argument 3 of sub"},
    {"{ delete SYMTAB[1] }", "nothing can be deleted from SYMTAB"},
    {"{ @\"a\" }", "only with --header"},
    {"{ print _\"a\" }", "out of scope"},
    {"@load \"fork\"", "out of scope"},
    {"@namespace \"if\"", "not reserved"},
};

static const Example posix_programs[] = {
    {"{ 021 0x11 }", "(concat 21 0 x11)"},
    {"{ RT[1]; PROCINFO = 1 }", "(globals RT:array PROCINFO)"},
    {"{ asort(a); gensub(1, 2, 3) }", "(eval (call asort a)) (eval (gensub 1 2 3))"},
    {"BEGINFILE { x }", "(main (rule BEGINFILE"},
    {"{ match(1, 2, a) }", "expected 2 arguments to match"},
    {"{ a[1][2] }", "--posix"},
    {"{ print |& c }", "--posix"},
    {"{ switch (1) { } }", "--posix"},
    {"@load \"time\"", "--posix"},
};

static void append_squeezed(Buffer *out, FILE *file) {
    fseek(file, 0, SEEK_SET);
    bool after_space = false;
    for (int byte; (byte = getc(file)) != EOF;) {
        bool is_space = byte == ' ' || byte == '\n';
        if (!is_space || !after_space)
            buffer_append_byte(out, (char)(is_space ? ' ' : byte));
        after_space = is_space;
    }
}

// Compiles the sources, and checks what that prints. It must fail if and only if it reports an error.
static void check_sources(Mode mode, const ProgramSource *sources, size_t count, const char *expected) {
    FILE *capture = tmpfile();
    int real_stderr = dup(STDERR_FILENO);
    if (!capture || real_stderr < 0)
        abort();
    dup2(fileno(capture), STDERR_FILENO);
    Program program = {.settings = {.posix = mode == POSIX, .header = mode == HEADER, .utf8 = true}};
    bool succeeded = parse_program(&program, sources, count) && resolve_program(&program);
    if (succeeded)
        ast_dump(&program, capture);
    program_free(&program);
    dup2(real_stderr, STDERR_FILENO);
    close(real_stderr);

    Buffer output = {0};
    append_squeezed(&output, capture);
    fclose(capture);
    const char *printed = buffer_c_string(&output);
    CHECK_THAT(strstr(printed, expected) && succeeded == !strstr(printed, "error:"),
               "%.200s\n  expected %s\n  printed  %.400s", sources->text, expected, printed);
    buffer_free(&output);
}

static void check_text(Mode mode, const char *text, const char *expected) {
    check_sources(mode, &(ProgramSource){SOURCE_TEXT, text}, 1, expected);
}

static void test_examples(void) {
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(expressions); i++)
        check_text(HEADER, arena_printf(&arena, "{ %s }", expressions[i].text),
                   arena_printf(&arena, "(eval %s)", expressions[i].expected));
    for (size_t i = 0; i < COUNT_OF(programs); i++)
        check_text(GAWK, programs[i].text, programs[i].expected);
    for (size_t i = 0; i < COUNT_OF(posix_programs); i++)
        check_text(POSIX, posix_programs[i].text, posix_programs[i].expected);
    arena_free(&arena);
}

// Checks the action `before`... `middle` `after`..., with each side repeated `count` times.
static void check_repeated(const char *before, const char *middle, const char *after, int count,
                           const char *expected) {
    Buffer text = {0};
    buffer_append_byte(&text, '{');
    for (int i = -count; i <= count; i++)
        buffer_printf(&text, "%s", i < 0 ? before : i == 0 ? middle : after);
    buffer_append_byte(&text, '}');
    check_text(GAWK, buffer_c_string(&text), expected);
    buffer_free(&text);
}

// NOLINTNEXTLINE(readability-non-const-parameter): stack_run's type
static int test_limits(void *argument, char *limit) {
    (void)argument;
    (void)limit;
    static const char *const nestings[][2] = {{"(", ")"}, {"{", "}"},  {"!", ""},       {"$", ""},
                                              {"x=", ""}, {"a[", "]"}, {"while(1)", ""}};
    for (size_t i = 0; i < COUNT_OF(nestings); i++) {
        check_repeated(nestings[i][0], "x", nestings[i][1], MAX_NESTING - 10, "(main");
        check_repeated(nestings[i][0], "x", nestings[i][1], MAX_NESTING + 10, "nests more than");
    }
    check_repeated("if (x) y; else ", "z", "", 2 * MAX_NESTING, "(eval z)");
    check_repeated("", "x", "+1", MAX_TREE_DEPTH - 10, "(+ (+ x 1) 1)");
    check_repeated("", "x", "+1", MAX_TREE_DEPTH, "are chained here");
    return 0;
}

static void test_files(void) {
    static const struct {
        const char *name, *text;
    } files[] = {
        {"library.awk", "@namespace \"lib\"\n@include \"library\"\nfunction f() { x }"},
        {"opening", "BEGIN { a"},
        {"closing", "b }"},
    };
    Arena arena = {0};
    char directory[] = "/tmp/jitawk-parser-XXXXXX";
    if (!mkdtemp(directory))
        abort();
    setenv("AWKPATH", arena_printf(&arena, "%s/absent:%s", directory, directory), 1);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        FILE *file = fopen(arena_printf(&arena, "%s/%s", directory, files[i].name), "w");
        if (!file)
            abort();
        fputs(files[i].text, file);
        fclose(file);
    }

    ProgramSource twice[] = {{SOURCE_INCLUDE, "library.awk"}, {SOURCE_TEXT, "@include \"library\"; y"}};
    check_sources(GAWK, twice, COUNT_OF(twice), "(function lib::f (eval lib::x))");
    check_text(GAWK, "@include \"library\"\ny", "(globals y lib::x)");
    ProgramSource halves[] = {{SOURCE_FILE, "opening"}, {SOURCE_FILE, "closing"}};
    check_sources(GAWK, halves, COUNT_OF(halves), "(BEGIN (rule (eval a) (eval b)))");
    check_sources(GAWK, halves, 1, "/opening:1:7: error: expected `}`");
    check_sources(GAWK, &(ProgramSource){SOURCE_FILE, directory}, 1, "Is a directory");
    check_text(GAWK, "@include \"absent\"",
               ":1:10: error: cannot read the program file `absent`: No such file");

    for (size_t i = 0; i < COUNT_OF(files); i++)
        unlink(arena_printf(&arena, "%s/%s", directory, files[i].name));
    rmdir(directory);
    arena_free(&arena);
}

static bool suggests(Program *program, const char *name, const char *expected) {
    const char *message = resolve_describe_undefined(
        program, &program->arena, &(Function){arena_copy_text(&program->arena, text_of(name))});
    const char *guess = strstr(message, "did you mean `");
    return guess ? text_is(text_of(guess), arena_printf(&program->arena, "did you mean `%s`?", expected))
                 : !*expected;
}

static void test_resolved_members(void) {
    Program program = {0};
    ProgramSource source = {
        SOURCE_TEXT, "@include \"inplace\"\n"
                     "function total(p) { print p + NR, -g++, sin(p), close(p), sub(1, 2), absent() }"};
    if (CHECK(parse_program(&program, &source, 1) && resolve_program(&program))) {
        const Function *total = program_find_function(&program, TEXT_LITERAL("awk::total"));
        Buffer effects = {0};
        for (const Expr *expr = total->body->body->expr; expr; expr = expr->next)
            buffer_printf(&effects, "%u%c", expr->index, expr->has_effects ? '!' : ' ');
        CHECK(text_is(buffer_text(&effects), "0 3!6 8!10!13!"));
        buffer_free(&effects);
        CHECK(total->expr_count == 14);
        CHECK(program.settings.in_place);
        CHECK(program.specials[SPECIAL_NR] && !program.specials[SPECIAL_NF]);
        CHECK(program_find_global(&program, TEXT_LITERAL("g")) == program.globals.items[0]);
        CHECK(!program_find_global(&program, TEXT_LITERAL("p")) &&
              !program_find_global(&program, TEXT_LITERAL("NR")));
        CHECK(!program_find_function(&program, TEXT_LITERAL("absent"))->body);
        CHECK(suggests(&program, "totl", "total"));
        CHECK(suggests(&program, "lenght", "length"));
        CHECK(suggests(&program, "toUpper", "toupper"));
        CHECK(suggests(&program, "absent", ""));
    }
    program_free(&program);
}

static void test_escapes(void) {
    static const Example escapes[] = {
        {"a\\tb\\\\n", "a\tb\\n"}, {"\\x414\\xg", "A4xg"}, {"\\1018\\8", "A88"},
        {"a\\\r\nb", "ab"},        {"a\\", "a\\"},         {"", ""},
    };
    Buffer out = {0};
    for (size_t i = 0; i < COUNT_OF(escapes); i++) {
        escape_expand(buffer_clear(&out), text_of(escapes[i].text));
        CHECK_THAT(text_is(buffer_text(&out), escapes[i].expected), "expanding %s", escapes[i].text);
    }
    buffer_free(&out);
}

int main(void) {
    test_examples();
    test_files();
    test_resolved_members();
    test_escapes();
    stack_run(test_limits, NULL);
    return checks_finish();
}
