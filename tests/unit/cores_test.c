// The quota of processor time, read from made-up control groups in the test's own directory.
#include "runtime/base/cores.h"
#include "tests/unit/check.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static size_t quota_for(const char *groups) {
    write_file("groups", groups);
    return cores_in_quota("groups", "mount");
}

static void test_version_2(void) {
    CHECK(mkdir("mount/outer", 0700) == 0 && mkdir("mount/outer/inner", 0700) == 0);
    write_file("mount/outer/inner/cpu.max", "max 100000\n");
    CHECK(quota_for("0::/outer/inner\n") == SIZE_MAX);
    write_file("mount/outer/cpu.max", "250000 100000\n");
    CHECK(quota_for("0::/outer/inner\n") == 3);
    write_file("mount/outer/inner/cpu.max", "10000 100000\n");
    CHECK(quota_for("0::/outer/inner\n") == 1);
    write_file("mount/cpu.max", "400000 100000\n");
    CHECK(quota_for("0::/\n") == 4 && quota_for("0::/outside/this/container\n") == 4);
}

static void test_version_1(void) {
    CHECK(mkdir("mount/cpu", 0700) == 0);
    write_file("mount/cpu/cpu.cfs_period_us", "100000\n");
    write_file("mount/cpu/cpu.cfs_quota_us", "-1\n");
    CHECK(quota_for("3:cpu,cpuacct:/\n") == SIZE_MAX);
    write_file("mount/cpu/cpu.cfs_quota_us", "200000\n");
    CHECK(quota_for("4:memory:/\n3:cpu,cpuacct:/job\n") == 2);
    CHECK(quota_for("4:cpuset:/\nnonsense\n") == SIZE_MAX);
}

int main(void) {
    char scratch[] = "cores-XXXXXX";
    CHECK(mkdtemp(scratch) && chdir(scratch) == 0 && mkdir("mount", 0700) == 0);
    test_version_2();
    test_version_1();
    CHECK(cores_in_quota("missing", "mount") == SIZE_MAX && cores_available() >= 1);
    return checks_finish();
}
