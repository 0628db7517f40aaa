/* Every format and compression against failing allocations, cancel, and a disk that fails late. */
#include "core/table/codebook.h"
#include "tests/support/files.h"

#include <errno.h>
#include <unistd.h>

static struct { int calls, error; } syncing;

/* Takes the place of the C library's. */
int fsync(int fd) {
    (void)fd;
    syncing.calls++;
    errno = syncing.error;
    return syncing.error ? -1 : 0;
}

static const dy_value *parse(dy_context *cx, const char *json) {
    const dy_value *value = read_bytes_as(cx, "t.json", dy_text_of(json), NULL);
    assert_ok(cx, value);
    return value;
}

/* Small, as each fault starts the work anew: text, a date, and codes with labels and a reason. */
static const dy_value *small_survey(dy_context *cx) {
    const dy_table *plain = parse(cx, "{\"a b\": [\"=é\", null], \"day\": [\"2024-02-29\", null],"
                                      " \"q\": [1, null]}")
                                ->table;
    dy_codebook parts = {.codes = dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){1}, 1),
                         .labels = dy_column_of_strings(cx, (const char *[]){"Yes"}, 1),
                         .missing_codes = dy_column_of_strings(cx, (const char *[]){"-9"}, 1),
                         .missing_labels =
                             dy_column_of_strings(cx, (const char *[]){"Refused"}, 1)};
    dy_column *coded = dy_column_copy(cx, plain->columns[2]);
    dy_column_set_codebook(coded, dy_codebook_new(cx, &parts));
    dy_column_set_reasons(coded, dy_column_of_strings(cx, (const char *[]){NULL, "-9"}, 2));
    dy_table *table = dy_table_copy(cx, plain);
    assert_ok(cx,
              dy_column_set_label(cx, coded, "Question") && dy_table_set(cx, table, "q", coded));
    return dy_value_of_table(cx, table);
}

static void every_format(void **state) {
    dy_context *cx = *state;
    const dy_value *table = small_survey(cx);
    static const char *const reports[] = {"report(chart_bars(t, a, by = ~ b))",
                                          "report(banner(t, a, by = ~ b), head(t, 1))"};
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(cx, workspace, "t <- data.frame(a = c(1, 2, 2), b = c(\"x\", \"x\", \"y\"))");
    for (size_t i = 0; dy_writer_at(i); i++) {
        const dy_format_info *format = dy_writer_at(i);
        const char *path =
            scratch_path(cx, dy_format(cx, "%s.%s", format->name, format->extension));
        dy_write_options options = {.format = format->name};
        for (size_t k = 0; dy_writes_layouts(format) && k < DY_COUNT(reports); k++)
            if (k == 0 || strcmp(format->name, "svg") != 0)
                assert_write_may_fail(cx, run_code(cx, workspace, reports[k]), path, &options);
        if (!dy_writes_tables(format))
            continue;
        assert_write_may_fail(cx, table, path, &options);
        /* Those that keep codes are read in readstat_faults_test.c. */
        if (dy_path_looks_readable(path) && !format->keeps_codes)
            assert_read_may_fail(cx, path, NULL);
    }
}

static void a_fault_in_a_child_process(void **state) {
    dy_context *cx = *state;
    assert_read_may_fail(cx, write_scratch(cx, parse(cx, "[1]")->table, "t.dta"), NULL);
}

static void every_compression(void **state) {
    dy_context *cx = *state;
    static const char *const names[] = {"t.json.gz", "t.json.bz2", "t.json.xz", "t.json.zst",
                                        "t.json.zip"};
    for (size_t i = 0; i < DY_COUNT(names); i++) {
        const char *path = scratch_path(cx, names[i]);
        assert_write_may_fail(cx, parse(cx, "[{\"a\": 1}]"), path, NULL);
        assert_read_may_fail(cx, path, &(dy_read_options){.row_limit = i % 2});
    }
}

static void lists_and_labels(void **state) {
    dy_context *cx = *state;
    const dy_value *items[] = {small_survey(cx), parse(cx, "{\"a\": [1, \"x\"], \"b\": [2.5]}")};
    const char *path = scratch_path(cx, "list.json");
    assert_write_may_fail(cx, dy_value_of_list(cx, items, 2, NULL), path,
                          &(dy_write_options){.labels = true});
    assert_read_may_fail(cx, path, &(dy_read_options){.as_list = true});
}

static void every_shape_of_json(void **state) {
    dy_context *cx = *state;
    static const char *const documents[] = {
        "[{\"a\": {\"b\": [1, {\"c\": \"\xe9\"}]}, \"n\": 1}, {\"n\": \"x\"}]",
        "{\"a\": {\"2019\": 1}}",
        "{\"columns\": [\"a\"], \"data\": [[1]]}",
        "[\"a\"]\n[1]",
    };
    const char *path = scratch_path(cx, "shape.json");
    for (size_t i = 0; i < DY_COUNT(documents); i++) {
        put_file(cx, path, dy_text_of(documents[i]));
        assert_read_may_fail(cx, path, NULL);
    }
}

static void only_a_replacement_waits_for_the_disk(void **state) {
    dy_context *cx = *state;
    const char *path = scratch_path(cx, "synced.csv");
    syncing.calls = 0;
    assert_ok(cx, dy_write(cx, small_survey(cx), path, NULL));
    assert_int_equal(0, syncing.calls);
    assert_ok(cx, dy_write(cx, small_survey(cx), path, NULL));
    assert_int_equal(2, syncing.calls); /* with its sidecar */

    const char *old = file_bytes(cx, path).data;
    size_t files = scratch_file_count();
    syncing.error = EIO;
    assert_false(dy_write(cx, parse(cx, "[1]"), path, NULL));
    syncing.error = 0;
    assert_error(cx, "Input/output error");
    assert_string_equal(old, file_bytes(cx, path).data);
    assert_int_equal(files, scratch_file_count());
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(every_format),        context_test(a_fault_in_a_child_process),
        context_test(every_compression),   context_test(lists_and_labels),
        context_test(every_shape_of_json), context_test(only_a_replacement_waits_for_the_disk),
    };
    return cmocka_run_group_tests(tests, open_scratch_folder, remove_scratch_folder);
}
