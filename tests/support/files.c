#include "tests/support/files.h"

#include "core/io/descriptor.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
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

const dy_value *read_bytes_as(dy_context *cx, const char *name, dy_text bytes,
                              const dy_read_options *options) {
    return dy_read_source(cx, dy_source_of_memory(cx, name, bytes.data, bytes.size), options);
}

const char *write_scratch(dy_context *cx, const dy_table *table, const char *name) {
    const char *path = scratch_path(cx, name);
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
    assert_ok(cx, value && dy_write(cx, value, path, &(dy_write_options){.format = format}));
    return file_bytes(cx, path).data;
}

void assert_noticed(const dy_context *cx, const char *text) {
    if (!strstr(notices(cx), text))
        fail_msg("no notice holds \"%s\":\n%s", text, notices(cx));
}

static bool write_and_read(dy_context *cx, const dy_value *value, const char *path) {
    return (!value || dy_write(cx, value, path, NULL)) &&
           (!dy_path_looks_readable(path) || dy_read(cx, path, NULL));
}

/* The countdown fails ever later, until the work is done before it does. */
static void fail_in_turn(dy_context *cx, atomic_long *countdown, dy_status status,
                         const dy_value *value, const char *path) {
    size_t file_count = scratch_file_count();
    bool ok = false;
    for (long turn = 1; !ok; turn += 1 + turn / 16) {
        dy_scope scope = dy_scope_open(cx);
        atomic_store(countdown, turn);
        ok = write_and_read(cx, value, path);
        bool reached = atomic_exchange(countdown, 0) <= 0;
        atomic_store(&cx->monitor->cancel, false);
        if (ok == reached || cx->error.status != (reached ? status : DY_OK))
            fail_msg("%s, at fault %ld: %s", path, turn, ok ? "no error" : cx->error.message);
        dy_clear_error(cx);
        assert_int_equal(file_count, scratch_file_count());
        dy_scope_close(cx, scope);
    }
}

void assert_faults_are_errors(dy_context *cx, const dy_value *value, const char *path) {
    dy_monitor monitor = {0};
    assert_ok(cx, write_and_read(cx, value, path));
    cx->monitor = &monitor;
    fail_in_turn(cx, &monitor.allocations_until_fault, DY_NO_MEMORY, value, path);
    fail_in_turn(cx, &monitor.checks_until_cancel, DY_CANCELLED, value, path);
    cx->monitor = NULL;
}
