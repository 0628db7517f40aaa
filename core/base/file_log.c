#include "core/base/file_log.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const dy_input *dy_input_at(const dy_file_log *log, size_t position) {
    if (!log || !log->inputs || position >= log->inputs->size / sizeof(dy_input))
        return NULL;
    return (const dy_input *)(const void *)log->inputs->data + position;
}

static void destroy_log(void *object) {
    dy_file_log *log = object;
    for (size_t i = 0; dy_input_at(log, i); i++)
        dy_release(dy_input_at(log, i)->path);
    dy_release(log->inputs);
}

dy_file_log *dy_file_log_new(dy_context *cx, bool discards_output) {
    dy_file_log *log = dy_object(cx, sizeof *log, destroy_log);
    if (!log)
        return NULL;
    log->discards_output = discards_output;
    log->inputs = dy_retain(dy_buffer_new(cx));
    return log->inputs ? log : NULL;
}

/* The inode is left out, since some file systems number their files anew at every mount. */
static void write_stamp(const struct stat *status, char stamp[DY_STAMP_SIZE]) {
    snprintf(stamp, DY_STAMP_SIZE, "%lld %lld.%09ld", (long long)status->st_size,
             (long long)status->st_mtim.tv_sec, status->st_mtim.tv_nsec);
}

bool dy_log_input(dy_context *cx, const char *path, int descriptor) {
    if (!cx->files)
        return true;
    struct stat status;
    char full[PATH_MAX];
    bool is_file =
        strcmp(path, "-") != 0 && fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    /* A file without a name is a writer's own scratch, and no input. */
    if (is_file && status.st_nlink == 0)
        return true;
    bool lasts = is_file && realpath(path, full);
    dy_input input = {.path = dy_format(cx, "%s", lasts ? full : "-")};
    if (!input.path)
        return false;
    if (lasts)
        write_stamp(&status, input.stamp);
    bool added;
    /* Parallel pieces share their parent's log. */
#pragma omp critical(dy_log_input)
    added = dy_buffer_append(cx, cx->files->inputs, &input, sizeof input);
    if (added)
        dy_retain(input.path);
    return added;
}

bool dy_file_is_unchanged(const char *path, const char *stamp) {
    struct stat status;
    char now[DY_STAMP_SIZE];
    if (*path != '/' || stat(path, &status) != 0)
        return false;
    write_stamp(&status, now);
    return strcmp(now, stamp) == 0;
}
