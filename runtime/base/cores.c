#include "runtime/base/cores.h"

#include "runtime/base/size.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The first two numbers of a file. One that is missing, or is "max", is 0.
static void read_numbers(const char *directory, const char *name, long long numbers[2]) {
    char path[PATH_MAX + NAME_MAX];
    char line[64] = "";
    snprintf(path, sizeof path, "%s/%s", directory, name);
    FILE *file = fopen(path, "re");
    if (file && !fgets(line, sizeof line, file))
        line[0] = '\0';
    if (file)
        fclose(file);
    char *rest = line;
    numbers[0] = strtoll(rest, &rest, 10);
    numbers[1] = strtoll(rest, &rest, 10);
}

static size_t quota_of(const char *directory, bool is_version_2) {
    long long quota[2];
    read_numbers(directory, is_version_2 ? "cpu.max" : "cpu.cfs_quota_us", quota);
    if (!is_version_2) {
        long long period[2];
        read_numbers(directory, "cpu.cfs_period_us", period);
        quota[1] = period[0];
    }
    return quota[0] > 0 && quota[1] > 0 ? larger((size_t)((quota[0] + quota[1] / 2) / quota[1]), 1)
                                        : SIZE_MAX;
}

// A group is held to the quota of each one above it. In a container the mount may itself be the group.
static size_t lowest_quota(const char *mount, const char *group, bool is_version_2) {
    char directory[PATH_MAX];
    size_t top = (size_t)snprintf(directory, sizeof directory, "%s%s", mount, is_version_2 ? "" : "/cpu");
    if (top + strlen(group) >= sizeof directory)
        return SIZE_MAX;
    memcpy(directory + top, group, strlen(group) + 1);
    size_t lowest = quota_of(directory, is_version_2);
    for (char *slash; (slash = strrchr(directory + top, '/'));) {
        *slash = '\0';
        lowest = smaller(lowest, quota_of(directory, is_version_2));
    }
    return lowest;
}

static bool lists_cpu(char *controllers) {
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "cpu") == 0)
            return true;
    return false;
}

// line: number ':' controllers ':' group, where version 2 has no controllers
size_t cores_in_quota(const char *groups, const char *mount) {
    size_t lowest = SIZE_MAX;
    FILE *file = fopen(groups, "re");
    for (char line[PATH_MAX]; file && fgets(line, sizeof line, file);) {
        line[strcspn(line, "\n")] = '\0';
        char *group = line;
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        bool is_version_2 = group && !*controllers;
        if (is_version_2 || (group && lists_cpu(controllers)))
            lowest = smaller(lowest, lowest_quota(mount, group, is_version_2));
    }
    if (file)
        fclose(file);
    return lowest;
}

size_t cores_available(void) {
    cpu_set_t allowed[8]; // for 8192 processors, the most that Linux is built for
    size_t count =
        sched_getaffinity(0, sizeof allowed, allowed) == 0 ? (size_t)CPU_COUNT_S(sizeof allowed, allowed) : 1;
    return count > 1 ? smaller(count, cores_in_quota("/proc/self/cgroup", "/sys/fs/cgroup")) : 1;
}
