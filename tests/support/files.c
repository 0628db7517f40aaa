#include "tests/support/files.h"

#include "core/io/stream/descriptor.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static char folder[PATH_MAX];

int open_scratch_folder(void **state) {
    (void)state;
    snprintf(folder, sizeof folder, "%s/descry-test-XXXXXX", dy_temporary_folder());
    return mkdtemp(folder) ? 0 : -1;
}

static size_t visit_files(bool remove) {
    DIR *listing = opendir(folder);
    if (!listing)
        return 0;
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        count += strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
        if (remove)
            unlinkat(dirfd(listing), entry->d_name, 0);
    }
    closedir(listing);
    return count;
}

int remove_scratch_folder(void **state) {
    (void)state;
    visit_files(true);
    return rmdir(folder);
}

size_t scratch_file_count(void) {
    return visit_files(false);
}

const char *scratch_path(dy_context *cx, const char *name) {
    return dy_format(cx, "%s/%s", folder, name);
}

dy_text file_bytes(dy_context *cx, const char *path) {
    dy_scope scope = dy_scope_open(cx);
    const dy_source *source = dy_source_open(cx, path);
    assert_ok(cx, source);
    dy_text bytes = {0};
    bytes.data = dy_scope_return(cx, scope, dy_source_head(cx, source, SIZE_MAX, &bytes.size));
    return bytes;
}

void put_file(dy_context *cx, const char *path, dy_text bytes) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    assert_ok(cx, descriptor >= 0 && dy_write_all(cx, descriptor, bytes.data, bytes.size));
    close(descriptor);
}

const dy_value *read_bytes_as(dy_context *cx, const char *name, dy_text bytes,
                              const dy_read_options *options) {
    return dy_read_source(cx, dy_source_of_memory(cx, name, bytes.data, bytes.size), options);
}

const char *write_scratch(dy_context *cx, const dy_table *table, const char *name) {
    const char *path = scratch_path(cx, name);
    unlink(path); /* or the write would wait for the disk */
    assert_ok(cx, dy_write(cx, dy_value_of_table(cx, table), path, NULL));
    return path;
}

const dy_table *round_trip(dy_context *cx, const dy_table *table, const char *name) {
    const dy_value *value = dy_read(cx, write_scratch(cx, table, name), NULL);
    assert_ok(cx, value);
    return value->table;
}

const char *written_as(dy_context *cx, const dy_value *value, const char *format) {
    const char *path = scratch_path(cx, "written");
    unlink(path);
    assert_ok(cx, value && dy_write(cx, value, path, &(dy_write_options){.format = format}));
    return file_bytes(cx, path).data;
}

void assert_noticed(const dy_context *cx, const char *text) {
    if (!strstr(notices(cx), text))
        fail_msg("no notice holds \"%s\":\n%s", text, notices(cx));
}

typedef struct {
    const char *path;
    const dy_value *value; /* to write; NULL to read */
    const dy_write_options *writing;
    const dy_read_options *reading;
} file_job;

static bool run_job(dy_context *cx, const file_job *job) {
    return job->value ? dy_write(cx, job->value, job->path, job->writing)
                      : dy_read(cx, job->path, job->reading) != NULL;
}

static size_t open_descriptor_count(void) {
    size_t count = 0;
    for (int descriptor = 0; descriptor < 16; descriptor++)
        count += fcntl(descriptor, F_GETFD) >= 0;
    return count;
}

static bool is_untouched(const char *path, const struct stat *old) {
    struct stat now;
    return stat(path, &now) == 0 && now.st_ino == old->st_ino && now.st_size == old->st_size;
}

/* The countdown ends ever later, until the work is done before it does. */
static void fail_in_turn(dy_context *cx, atomic_long *countdown, dy_status status,
                         const file_job *job) {
    size_t files = scratch_file_count(), descriptors = open_descriptor_count();
    struct stat old;
    assert_int_equal(0, stat(job->path, &old));
    for (long turn = 1;; turn++) {
        dy_scope scope = dy_scope_open(cx);
        atomic_store(countdown, turn);
        bool ok = run_job(cx, job);
        bool reached = atomic_exchange(countdown, 0) <= 0;
        atomic_store(&cx->monitor->cancel, false);
        if (ok == reached || cx->error.status != (reached ? status : DY_OK))
            fail_msg("%s, at fault %ld: %s", job->path, turn, ok ? "no error" : cx->error.message);
        dy_clear_error(cx);
        assert_int_equal(descriptors, open_descriptor_count());
        assert_int_equal(-1, waitpid(-1, NULL, WNOHANG));
        dy_scope_close(cx, scope);
        if (ok)
            return;
        assert_int_equal(files, scratch_file_count());
        assert_true(is_untouched(job->path, &old));
    }
}

static void fail_in_each_way(dy_context *cx, const file_job *job) {
    /* Shared, so that child processes count down with their parent. */
    dy_monitor *monitor =
        mmap(NULL, sizeof *monitor, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert_ok(cx, monitor != MAP_FAILED);
    cx->monitor = monitor;
    fail_in_turn(cx, &monitor->allocations_until_fault, DY_NO_MEMORY, job);
    fail_in_turn(cx, &monitor->checks_until_cancel, DY_CANCELLED, job);
    cx->monitor = NULL;
    munmap(monitor, sizeof *monitor);
}

void assert_write_may_fail(dy_context *cx, const dy_value *value, const char *path,
                           const dy_write_options *options) {
    assert_ok(cx, value && dy_write(cx, value, path, options));
    fail_in_each_way(cx, &(file_job){.path = path, .value = value, .writing = options});
}

void assert_read_may_fail(dy_context *cx, const char *path, const dy_read_options *options) {
    fail_in_each_way(cx, &(file_job){.path = path, .reading = options});
}
