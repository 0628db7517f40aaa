#include "core/io/stream/archive.h"
#include "tests/support/files.h"

#include <unistd.h>

static const dy_table *one_cell(dy_context *cx) {
    return dy_value_table_form(cx, dy_value_of_integer(cx, 1));
}

static void a_file_that_shrinks_is_an_error(void **state) {
    dy_context *cx = *state;
    static const char *const names[] = {"t.csv", "t.json", "t.dta", "t.sav", "t.xlsx", "t.csv.gz"};
    for (size_t i = 0; i < DY_COUNT(names); i++) {
        const char *path = write_scratch(cx, one_cell(cx), names[i]);
        const dy_source *source = dy_source_open(cx, path);
        assert_int_equal(0, truncate(path, (off_t)source->size - 2));
        assert_null(dy_read_source(cx, source, NULL));
        assert_error(cx, "became shorter");
    }
}

static void data_that_expands_without_end_is_refused_early(void **state) {
    dy_context *cx = *state;
    /* A Zstandard frame of blocks that each repeat one byte 128 Ki times: 12 GiB in all. */
    dy_buffer *packed = dy_buffer_new(cx);
    dy_buffer_append(cx, packed, "\x28\xb5\x2f\xfd\x00\x38", 6);
    for (int i = 0; i < 100000; i++)
        dy_buffer_append(cx, packed, "\x02\x00\x10x", 4);
    dy_archive *archive = dy_archive_open_at(
        cx, dy_source_of_memory(cx, "t.zst", packed->data, packed->size), DY_ZSTD, "");
    assert_ok(cx, archive);
    char chunk[1 << 16];
    size_t total = 0;
    for (size_t size = 1; size > 0 && dy_archive_read(cx, archive, chunk, sizeof chunk, &size);)
        total += size;
    assert_error(cx, "limit on decompressed size");
    assert_int_equal((size_t)1 << 30, total);
}

static void an_output_without_a_commit_leaves_no_trace(void **state) {
    dy_context *cx = *state;
    size_t before = scratch_file_count();
    dy_scope scope = dy_scope_open(cx);
    dy_output *output = dy_output_open(cx, scratch_path(cx, "never.csv.xz"));
    assert_ok(cx, output && dy_output_write(cx, output, "a\n", 2) &&
                      dy_output_add_companion(cx, output, scratch_path(cx, "never.schema.json"),
                                              dy_buffer_new(cx)));
    dy_scope_close(cx, scope);
    assert_int_equal(before, scratch_file_count());
}

static void sheets_and_archived_files_are_listed(void **state) {
    dy_context *cx = *state;
    static const char *const cases[][2] = {{"t.xlsx", "Sheet1"}, {"t.csv.zip", "t.csv"}};
    for (size_t i = 0; i < DY_COUNT(cases); i++) {
        const dy_column *names =
            dy_list_tables(cx, write_scratch(cx, one_cell(cx), cases[i][0]))->columns[0];
        assert_ok(cx, names);
        assert_same_values(dy_column_of_strings(cx, &cases[i][1], 1), names);
    }
    assert_int_equal(0, dy_list_tables(cx, write_scratch(cx, one_cell(cx), "t.csv"))->rows);
}

static void paths_name_tables_and_formats(void **state) {
    dy_context *cx = *state;
    static const char *const cases[][2] = {
        {"data/wlddev.csv.gz", "wlddev"}, {"-", "stdin"},           {"a.b/c", "c"},
        {"a.2020.CSV", "a.2020"},         {"x/.hidden", ".hidden"}, {"a.zip", "a"}};
    for (size_t i = 0; i < DY_COUNT(cases); i++)
        assert_string_equal(cases[i][1], dy_table_name_for(cx, cases[i][0]));
    assert_string_equal("markdown", dy_writer_for("a.MD.gz")->name);
    assert_null(dy_writer_for("a.por"));
    assert_true(dy_path_looks_readable("a.xlsm") && !dy_writer_for("a.xlsm"));
    assert_true(dy_path_looks_readable("a.por") && !dy_path_looks_readable("a.md"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_file_that_shrinks_is_an_error),
        context_test(data_that_expands_without_end_is_refused_early),
        context_test(an_output_without_a_commit_leaves_no_trace),
        context_test(sheets_and_archived_files_are_listed),
        context_test(paths_name_tables_and_formats),
    };
    return cmocka_run_group_tests(tests, open_scratch_folder, remove_scratch_folder);
}
