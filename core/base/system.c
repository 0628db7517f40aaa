#include "core/base/system.h"

#include "core/base/context.h"
#include "core/base/limits.h"

#include <fcntl.h>
#include <limits.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { FILE_SIZE = 8192 };

static bool read_file(const char *folder, const char *name, char text[FILE_SIZE]) {
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path)
        return false;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t size = read(file, text, FILE_SIZE - 1);
    close(file);
    text[size > 0 ? size : 0] = '\0';
    return size > 0;
}

/* The number after `key` in a kernel file. "max" and -1, which mean no limit, give false. */
static bool read_number(const char *folder, const char *name, const char *key, size_t *number) {
    char text[FILE_SIZE];
    const char *at = read_file(folder, name, text) ? strstr(text, key) : NULL;
    if (!at)
        return false;
    at += strlen(key);
    char *end;
    long long value = strtoll(at, &end, 10);
    *number = (size_t)value;
    return end != at && value >= 0;
}

/* This process's cgroup path: that of the controller under version 1, else that of version 2. */
static bool find_cgroup(const char *root, const char *controller, char folder[PATH_MAX]) {
    char text[FILE_SIZE], wanted[32], listed[256];
    snprintf(folder, PATH_MAX, "%s/proc/self", root);
    if (!read_file(folder, "cgroup", text))
        return false;
    snprintf(wanted, sizeof wanted, ",%s,", controller);
    bool found = false;
    char *rest;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *names = strchr(line, ':'), *path = names ? strchr(++names, ':') : NULL;
        if (!path)
            continue;
        *path++ = '\0';
        snprintf(listed, sizeof listed, ",%s,", names);
        if (*names && !strstr(listed, wanted))
            continue;
        snprintf(folder, PATH_MAX, "%s/sys/fs/cgroup/%s%s", root, names, path);
        found = true;
        if (*names)
            break;
    }
    return found;
}

/* The tightest limit of the cgroup and its ancestors. */
static size_t cgroup_limit(const char *root, const char *controller,
                           size_t (*limit_of)(const char *folder)) {
    char folder[PATH_MAX];
    size_t limit = SIZE_MAX, top = strlen(root) + strlen("/sys/fs/cgroup");
    if (!find_cgroup(root, controller, folder))
        return limit;
    while (strlen(folder) >= top) {
        limit = dy_min_size(limit, limit_of(folder));
        *strrchr(folder, '/') = '\0';
    }
    return limit;
}

static size_t core_quota(const char *folder) {
    size_t quota, period;
    bool limited = (read_number(folder, "cpu.max", "", &quota) &&
                    read_number(folder, "cpu.max", " ", &period)) ||
                   (read_number(folder, "cpu.cfs_quota_us", "", &quota) &&
                    read_number(folder, "cpu.cfs_period_us", "", &period));
    return limited && period > 0 ? (quota + period - 1) / period : SIZE_MAX;
}

/* How each version of cgroups names things. Caches count as used, but the kernel gives them up
 * before it kills; version 1 counts those of the cgroups below only in its totals. */
static const struct {
    const char *limit, *used, *caches[3];
} memory_names[] = {
    {"memory.max", "memory.current", {"\ninactive_file ", "\nactive_file ", "\nslab_reclaimable "}},
    /* Past this one the kernel does not kill a process, but slows it almost to a stop. */
    {"memory.high",
     "memory.current",
     {"\ninactive_file ", "\nactive_file ", "\nslab_reclaimable "}},
    {"memory.limit_in_bytes",
     "memory.usage_in_bytes",
     {"\ntotal_inactive_file ", "\ntotal_active_file "}},
};

/* Version 1 spells "no limit" as the largest number of whole pages. */
#define UNLIMITED_BYTES ((size_t)1 << 62)

static size_t memory_headroom(const char *folder) {
    size_t headroom = SIZE_MAX;
    for (size_t kind = 0; kind < DY_COUNT(memory_names); kind++) {
        size_t limit, used, cached;
        if (!read_number(folder, memory_names[kind].limit, "", &limit) ||
            limit >= UNLIMITED_BYTES || !read_number(folder, memory_names[kind].used, "", &used))
            continue;
        const char *const *caches = memory_names[kind].caches;
        for (size_t i = 0; i < DY_COUNT(memory_names->caches) && caches[i]; i++)
            if (read_number(folder, "memory.stat", caches[i], &cached))
                used -= dy_min_size(used, cached);
        headroom = dy_min_size(headroom, limit - dy_min_size(limit, used));
    }
    return headroom;
}

/* Under `ulimit -v` or `ulimit -d`, which count what is mapped, whether it is touched or not. */
static size_t mapping_headroom(const char *root, const char *limit_key, const char *used_key) {
    size_t limit, kilobytes;
    if (!read_number(root, "proc/self/limits", limit_key, &limit) ||
        !read_number(root, "proc/self/status", used_key, &kilobytes))
        return SIZE_MAX;
    return limit - dy_min_size(limit, kilobytes * 1024);
}

int dy_usable_cores_under(const char *root) {
    size_t cores =
        dy_min_size((size_t)omp_get_max_threads(), cgroup_limit(root, "cpu", core_quota));
    return (int)dy_max_size(1, dy_min_size(cores, DY_MAX_THREADS));
}

size_t dy_available_memory_under(const char *root) {
    size_t available = cgroup_limit(root, "memory", memory_headroom), kilobytes;
    if (read_number(root, "proc/meminfo", "MemAvailable:", &kilobytes))
        available = dy_min_size(available, kilobytes * 1024);
    available = dy_min_size(available, mapping_headroom(root, "Max address space", "VmSize:"));
    return dy_min_size(available, mapping_headroom(root, "Max data size", "VmData:"));
}

size_t dy_resident_memory(void) {
    size_t pages;
    /* The second of its numbers. */
    return read_number("/proc/self", "statm", " ", &pages) ? pages * (size_t)getpagesize() : 0;
}

double dy_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}
