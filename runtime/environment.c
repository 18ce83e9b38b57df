#include "runtime/environment.h"
#include "runtime/special.h"

#include "runtime/array/element.h"
#include "runtime/array/facts.h"
#include "runtime/bignum/bignum.h"
#include "runtime/builtin/time.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// Scripts compare PROCINFO["version"] to learn which of gawk's features they may use.
#define GAWK_VERSION_FOLLOWED "5.2.1"

static Value string_value(Runtime *rt, Tag tag, const char *text) {
    return value_of_pointer(tag, string_from_c_string(&rt->cx.heap, text));
}

void environment_set_arguments(Runtime *rt, const char *name, int count, char **operands) {
    Array *arguments = special_array(&rt->cx, SPECIAL_ARGV);
    for (int i = 0; i <= count; i++) {
        Value argument = string_value(rt, TAG_INPUT, i ? operands[i - 1] : name);
        cell_assign(&rt->cx.heap, element_integer(&rt->cx, arguments, i), argument);
    }
    rt->streams.input.operands = operands;
    rt->streams.input.operand_count = count;
    special_set(rt, SPECIAL_ARGC, value_of_number(count + 1.0));
}

void environment_set_command_line(Runtime *rt, int argc, char **argv) {
    if (!(rt->cx.usage & USES_COMMAND_LINE))
        return;
    Array *words = array_new(&rt->cx.heap);
    array_put(&rt->cx, special_array(&rt->cx, SPECIAL_PROCINFO), text_of("argv"), value_of_array(words));
    for (int i = 0; i < argc; i++)
        cell_assign(&rt->cx.heap, element_integer(&rt->cx, words, i), string_value(rt, TAG_INPUT, argv[i]));
}

static void load_variables(Runtime *rt) {
    for (char **entry = environ; entry && *entry; entry++) {
        const char *equals = strchrnul(*entry, '=');
        Text name = {*entry, (size_t)(equals - *entry)};
        array_put(&rt->cx, special_array(&rt->cx, SPECIAL_ENVIRON), name,
                  string_value(rt, TAG_INPUT, *equals ? equals + 1 : ""));
    }
}

static void put_number(Runtime *rt, const char *key, double number) {
    array_put_number(&rt->cx, special_array(&rt->cx, SPECIAL_PROCINFO), key, number);
}

static void put_string(Runtime *rt, const char *key, const char *text) {
    array_put_string(&rt->cx, special_array(&rt->cx, SPECIAL_PROCINFO), key, text);
}

static void load_groups(Runtime *rt) {
    int count = getgroups(0, NULL);
    if (count <= 0)
        return;
    gid_t *groups = memory_allocate_zeroed((size_t)count, sizeof *groups);
    count = getgroups(count, groups);
    for (int i = 0; i < count; i++) {
        char key[sizeof "group2147483647"];
        snprintf(key, sizeof key, "group%u", (unsigned)i + 1);
        put_number(rt, key, groups[i]);
    }
    free(groups);
}

static void load_process_information(Runtime *rt) {
    put_string(rt, "version", GAWK_VERSION_FOLLOWED);
    put_string(rt, "platform", "posix");
    put_string(rt, "strftime", TIME_DEFAULT_FORMAT);
    put_string(rt, "FS", "FS");
    put_number(rt, "pid", getpid());
    put_number(rt, "ppid", getppid());
    put_number(rt, "pgrpid", getpgrp());
    put_number(rt, "uid", getuid());
    put_number(rt, "euid", geteuid());
    put_number(rt, "gid", getgid());
    put_number(rt, "egid", getegid());
    if (rt->cx.settings.csv)
        put_number(rt, "CSV", 1);
    if (rt->cx.settings.bignum)
        bignums_describe(&rt->cx);
    load_groups(rt);
}

static void load_fnmatch_flags(Runtime *rt) {
#define PUT(flag) array_put_number(&rt->cx, special_array(&rt->cx, SPECIAL_FNM), #flag, FNM_##flag)
    PUT(CASEFOLD), PUT(FILE_NAME), PUT(LEADING_DIR), PUT(NOESCAPE), PUT(PATHNAME), PUT(PERIOD);
#undef PUT
    _Static_assert(FNM_NOMATCH == 1, "special.def says so");
}

void environment_load(Runtime *rt) {
    if (dialect_is_in_force(&rt->cx.settings, DIALECT_FNMATCH))
        load_fnmatch_flags(rt);
    if ((rt->cx.usage & USES_ENVIRON) && !rt->cx.settings.safe)
        load_variables(rt);
    if (rt->cx.usage & USES_PROCINFO)
        load_process_information(rt);
}

void environment_conceal(void) {
    for (char **entry = environ; entry && *entry; entry++) {
        char *original = *entry;
        size_t length = strlen(original);
        *entry = memory_copy_string(original, length);
        memset(original, 0, length);
    }
}
