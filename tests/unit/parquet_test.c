/* Parquet: tables come back as they were written, whole or in part, and damage is an error. Files
 * of other writers are in cases/formats/parquet.cases. */
#include "core/group/design.h"
#include "core/io/parquet/parquet.h"
#include "core/io/parquet/read/integers.h"
#include "core/io/parquet/read/model.h"
#include "core/io/parquet/write/runs.h"
#include "core/table/builder.h"
#include "core/table/codebook.h"
#include "core/table/take.h"
#include "tests/support/files.h"

#include <math.h>

#define STRINGS(...)                                                                               \
    dy_column_of_strings(cx, (const char *[]){__VA_ARGS__},                                        \
                         DY_COUNT(((const char *[]){__VA_ARGS__})))

/* Gives the column labels and missing codes, and some of its missing values a reason. */
static void add_codebook(dy_context *cx, uint64_t *seed, dy_column *column) {
    bool text = column->type == DY_TEXT;
    dy_codebook parts = {
        .codes = text ? STRINGS("a", "b")
                      : dy_column_of_integers(cx, column->type, (int64_t[]){1, -70000}, 2),
        .labels = STRINGS("Yes \"sure\"", "Não"),
        .missing_codes = STRINGS("-9", ".a"),
        .missing_labels = STRINGS("Refused", NULL),
        .has_range = !text && random_below(seed, 2),
        .range_low = -INFINITY,
        .range_high = -0.5};
    if (column->type == DY_DOUBLE)
        parts.codes = dy_column_of_doubles(cx, (double[]){0.1, 3}, 2);
    dy_column_set_codebook(column, dy_codebook_new(cx, &parts));
    dy_builder *reasons = dy_builder_new(cx, DY_TEXT);
    for (size_t row = 0; row < column->length; row++) {
        size_t code = dy_is_missing(column, row) ? random_below(seed, 3) : 2;
        dy_append_text(cx, reasons, dy_text_of((const char *[]){"-9", ".a", NULL}[code]));
    }
    if (reasons->pool->count > 0)
        dy_column_set_reasons(column, dy_builder_finish(cx, reasons));
}

static dy_column *any_column(dy_context *cx, uint64_t *seed, dy_type type, size_t rows) {
    static const size_t distinct[] = {1, 3, 300, 0};
    static const double missing[] = {0, 0.001, 0.3, 1};
    dy_column *column =
        random_column(cx, seed,
                      (column_recipe){.type = type,
                                      .storage = (dy_storage)random_below(seed, DY_FLOAT64),
                                      .length = rows,
                                      .distinct = distinct[random_below(seed, 4)],
                                      .missing = missing[random_below(seed, 4)]});
    for (size_t row = 0; type == DY_DATETIME && row < rows; row++)
        if (!dy_is_missing(column, row))
            ((double *)column->data)[row] = ((double)(random_word(seed) >> 12) - 1e15) / 1e6;
    column->utc = type == DY_DATETIME && random_below(seed, 2);
    column->ordered = type == DY_FACTOR && random_below(seed, 2);
    dy_column_set_label(cx, column, random_below(seed, 2) ? "Größe\n\"2\"" : NULL);
    if ((dy_type_is_numeric(type) || type == DY_TEXT) && random_below(seed, 2))
        add_codebook(cx, seed, column);
    return column;
}

static dy_table *any_table(dy_context *cx, uint64_t seed, size_t rows) {
    dy_table *table = dy_table_new(cx, rows);
    for (int type = DY_LOGICAL; type <= DY_DATETIME; type++)
        dy_table_add(cx, table, dy_type_name((dy_type)type),
                     any_column(cx, &seed, (dy_type)type, rows));
    dy_table_add(cx, table, "row", dy_column_counting(cx, rows));
    dy_table_set_roles(table, (dy_roles){.weight = seed % 2 ? dy_format(cx, "numeric") : NULL,
                                         .unit = seed % 3 ? dy_format(cx, "factor") : NULL,
                                         .time = seed % 3 == 1 ? dy_format(cx, "Date") : NULL});
    assert_ok(cx, !dy_failed(cx));
    return table;
}

static void assert_same_name(const char *expected, const char *actual) {
    assert_string_equal(expected ? expected : "", actual ? actual : "");
}

static const dy_table *rows_of(dy_context *cx, const dy_table *table, size_t start, size_t end) {
    int32_t *rows = dy_alloc(cx, end - start, sizeof *rows);
    for (size_t row = start; row < end; row++)
        rows[row - start] = (int32_t)row;
    return dy_table_take(cx, table, rows, end - start);
}

static const char *write_in_groups(dy_context *cx, const dy_table *table, size_t group_rows) {
    const char *path = scratch_path(cx, "groups.parquet");
    dy_output *output = dy_output_open(cx, path);
    void *writer = dy_parquet_batches.begin(cx, rows_of(cx, table, 0, 0), output);
    assert_ok(cx, writer);
    for (size_t start = 0; start < table->rows; start += group_rows) {
        size_t end = dy_min_size(start + group_rows, table->rows);
        assert_ok(cx, dy_parquet_batches.add(cx, writer, rows_of(cx, table, start, end)));
    }
    assert_ok(cx, dy_parquet_batches.end(cx, writer) && dy_output_commit(cx, output));
    return path;
}

static const dy_table *read_table(dy_context *cx, const char *path, size_t row_limit) {
    const dy_value *value = dy_read(cx, path, &(dy_read_options){.row_limit = row_limit});
    assert_ok(cx, value);
    return value->table;
}

static void random_tables_come_back(void **state) {
    dy_context *cx = *state;
    static const size_t lengths[] = {0, 1, 9, 100, 1025, 2500};
    for (uint64_t seed = 1; seed <= 60; seed++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_table *table = any_table(cx, seed, seed > 58 ? 40000 : lengths[seed % 6]);
        const dy_table *back = round_trip(cx, table, "t.parquet");
        assert_same_table(table, back);
        assert_same_name(table->roles.weight, back->roles.weight);
        assert_same_name(table->roles.unit, back->roles.unit);
        assert_same_name(table->roles.time, back->roles.time);
        dy_scope_close(cx, scope);
    }
    assert_string_equal("", notices(cx));
}

/* With many threads, columns are split between row groups. */
static void row_groups_and_threads_change_nothing(void **state) {
    dy_context *cx = *state;
    for (uint64_t seed = 1; seed <= 20; seed++) {
        const dy_table *table = any_table(cx, seed, 500);
        const char *path = write_in_groups(cx, table, 7 * seed);
        cx->threads = seed % 2 ? 1 : 24;
        assert_same_table(table, read_table(cx, path, 0));
        assert_same_table(rows_of(cx, table, 0, 450), read_table(cx, path, 450));
    }
}

static void a_long_table_has_several_row_groups(void **state) {
    dy_context *cx = *state;
    const dy_table *table = dy_table_of(cx, "row", dy_column_counting(cx, 600000));
    const char *path = write_scratch(cx, table, "t.parquet");
    assert_int_equal(2, pq_open(cx, dy_source_open(cx, path))->group_count);
    assert_same_table(table, read_table(cx, path, 0));
}

static void extremes_come_back(void **state) {
    dy_context *cx = *state;
    dy_table *table = dy_table_new(cx, 4);
    dy_table_add(cx, table, "whole",
                 dy_column_of_integers(cx, DY_INTEGER,
                                       (int64_t[]){-128, INT32_MIN, INT64_MAX, -INT64_MAX}, 4));
    dy_table_add(cx, table, "real",
                 dy_column_of_doubles(cx, (double[]){-0.0, 5e-324, INFINITY, -INFINITY}, 4));
    dy_column *times = dy_column_of_doubles(cx, (double[]){-1e-6, 253402300799, INFINITY, NAN}, 4);
    times->type = DY_DATETIME;
    dy_table_add(cx, table, "time", times);
    dy_table_add(cx, table, "a.b \"c\"", STRINGS("", NULL, dy_format(cx, "%2000000s", "é"), "NA"));
    assert_same_table(table, round_trip(cx, table, "t.parquet"));

    ((double *)times->data)[0] = 1e15;
    assert_false(dy_write(cx, dy_value_of_table(cx, table), scratch_path(cx, "t.parquet"), NULL));
    assert_error(cx, "column `time`: it has a date that is too far");
}

static void levels_come_back_without_rows(void **state) {
    dy_context *cx = *state;
    const dy_column *factor = dy_column_of_pool(cx, DY_FACTOR, STRINGS("small", "big")->pool);
    const dy_table *table = rows_of(cx, dy_table_of(cx, "size", factor), 0, 0);
    assert_same_table(table, round_trip(cx, table, "t.parquet"));
}

static void text_of_other_rows_is_not_written(void **state) {
    dy_context *cx = *state;
    const dy_table *table = dy_table_of(cx, "x", STRINGS("a", "secret", "z"));
    table = dy_table_take(cx, table, (int32_t[]){0, 0, 0, 2, 2, 2}, 6);
    dy_text bytes = file_bytes(cx, write_scratch(cx, table, "t.parquet"));
    assert_null(memmem(bytes.data, bytes.size, "secret", strlen("secret")));
}

static void runs_of_every_width_come_back(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 1;
    for (unsigned width = 1; width <= 32; width++) {
        uint32_t numbers[700];
        size_t count = 1 + random_below(&seed, DY_COUNT(numbers));
        for (size_t i = 0; i < count; i++)
            numbers[i] =
                i % 97 > 50 ? numbers[i - 1] : (uint32_t)(random_word(&seed) >> (64 - width));
        dy_buffer *out = dy_buffer_new(cx);
        assert_ok(cx, pq_put_runs(cx, out, numbers, count, width));
        pq_runs runs = {.rest = {dy_copy_text(cx, out->data, out->size), out->size},
                        .width = width};
        for (size_t done = 0, size; done < count; done += size) {
            uint64_t back[100];
            size = dy_min_size(1 + random_below(&seed, DY_COUNT(back)), count - done);
            assert_true(pq_read_runs(&runs, size, back));
            for (size_t i = 0; i < size; i++)
                assert_int_equal(numbers[done + i], back[i]);
        }
    }
}

static int compare_rows(const dy_column *a, size_t row_a, const dy_column *b, size_t row_b) {
    if (a->type == DY_TEXT)
        return dy_text_compare(dy_get_text(a, row_a, NULL), dy_get_text(b, row_b, NULL));
    double x = dy_get_double(a, row_a), y = dy_get_double(b, row_b);
    return (x > y) - (x < y);
}

static void assert_tight_bounds(const dy_column *column, const dy_column *bounds) {
    bool any = false, has_low = false, has_high = false;
    for (size_t row = 0; row < column->length; row++) {
        if (dy_is_missing(column, row))
            continue;
        assert_non_null(bounds);
        int low = compare_rows(column, row, bounds, 0), high = compare_rows(column, row, bounds, 1);
        assert_true(low >= 0 && high <= 0);
        any = true;
        has_low |= low == 0;
        has_high |= high == 0;
    }
    assert_true(any ? has_low && has_high : !bounds);
}

static void statistics_bound_each_row_group(void **state) {
    dy_context *cx = *state;
    for (uint64_t seed = 1; seed <= 10; seed++) {
        const dy_table *table = any_table(cx, seed, 150);
        pq_file *file = pq_open(cx, dy_source_open(cx, write_in_groups(cx, table, 50)));
        assert_ok(cx, file);
        for (size_t i = 0; i < 3 * table->count; i++) {
            const dy_column *column = table->columns[i / 3];
            if (column->type != DY_LOGICAL && column->type != DY_FACTOR)
                assert_tight_bounds(dy_column_slice(cx, column, i % 3 * 50, 50),
                                    pq_bounds_of(cx, file, i / 3, i % 3));
        }
    }
}

static const dy_table *table_from(dy_context *cx, const char *path, const char *code) {
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(cx, workspace, dy_format(cx, "path <- \"%s\"", path));
    return run_code(cx, workspace, code)->table;
}

static void a_part_is_that_of_the_whole(void **state) {
    dy_context *cx = *state;
    static const char *const conditions[] = {
        "row > 170 & row <= 260", "row == 0",       "integer > 0 | row < 3",
        "is.na(numeric)",         "!(numeric < 0)", "nchar(character) > 3 & logical"};
    for (uint64_t seed = 1; seed <= 24; seed++) {
        const char *path = write_in_groups(cx, any_table(cx, seed, 300), 40);
        const char *condition = conditions[seed % DY_COUNT(conditions)];
        assert_same_table(
            table_from(cx, path, dy_format(cx, "fsubset(read(path), %s, 5:1)", condition)),
            table_from(cx, path, dy_format(cx, "read(path, cols = 5:1, where = %s)", condition)));
    }
}

static void a_design_and_an_index_come_back(void **state) {
    dy_context *cx = *state;
    const char *path = scratch_path(cx, "roles.parquet");
    const dy_table *table =
        table_from(cx, path,
                   "d <- data.frame(id = c(1, 1, 2, 2), wave = c(1, 2, 1, 2), w = c(1, 2, 3, 4))\n"
                   "findex_by(svydesign(ids = ~id, weights = ~w, data = d), id, wave)");
    const dy_table *back = round_trip(cx, table, "roles.parquet");
    assert_non_null(back->roles.design);
    assert_string_equal(dy_design_line(cx, table), dy_design_line(cx, back));
    assert_same_name("id", back->roles.unit);
    assert_same_name("wave", back->roles.time);
    assert_null(table_from(cx, path, "read(path, where = id == 1)")->roles.design);
    assert_noticed(cx, "survey design in its metadata is not used");
}

static pq_chunk chunk_of(dy_context *cx, const char *path, size_t column, size_t group) {
    const pq_file *file = pq_open(cx, dy_source_open(cx, path));
    pq_chunk chunk;
    assert_ok(cx, file && pq_find_chunk(cx, file, file->columns[column].node, group, &chunk));
    return chunk;
}

/* Damage shows which chunks are read. */
static void chunks_that_are_not_needed_are_not_read(void **state) {
    dy_context *cx = *state;
    const dy_table *table = any_table(cx, 1, 300);
    const char *path = write_in_groups(cx, table, 100);
    pq_chunk chunk = chunk_of(cx, path, dy_table_find(table, "row"), 1);
    dy_text bytes = file_bytes(cx, path);
    ((char *)bytes.data)[chunk.offset + chunk.stored_bytes - 1] ^= 1;
    put_file(cx, path, bytes);
    assert_int_equal(300, table_from(cx, path, "read(path, cols = 1:7)")->rows);
    assert_int_equal(110, table_from(cx, path, "read(path, where = row < 11 | row > 200)")->rows);
    assert_int_equal(100, read_table(cx, path, 100)->rows);
    assert_null(dy_read(cx, path, NULL));
    assert_error(cx,
                 "column `row`: row group 2: it is damaged: a page does not match its checksum");
}

static void a_cut_file_is_an_error(void **state) {
    dy_context *cx = *state;
    dy_text whole = file_bytes(cx, write_scratch(cx, any_table(cx, 2, 5), "t.parquet"));
    for (size_t size = 4; size < whole.size; size += size + 30 < whole.size ? 23 : 1) {
        assert_null(read_bytes_as(cx, "t.parquet", (dy_text){whole.data, size}, NULL));
        assert_error(cx, "cut short");
    }
}

/* A file of three rows and one column, in which the first such bytes are changed to as many others.
 */
#define assert_refused(from, to, message)                                                          \
    assert_change_refused(cx, (dy_text){from, sizeof(from) - 1}, to, message)

static void assert_change_refused(dy_context *cx, dy_text from, const char *to,
                                  const char *message) {
    const dy_table *table = dy_table_of(cx, "x", dy_column_of_doubles(cx, (double[]){1, 2, 3}, 3));
    dy_text bytes = file_bytes(cx, write_scratch(cx, table, "t.parquet"));
    char *place = memmem(bytes.data, bytes.size, from.data, from.size);
    assert_non_null(place);
    memcpy(place, to, from.size);
    assert_null(read_bytes_as(cx, "t.parquet", bytes, NULL));
    assert_error(cx, message);
}

static void what_cannot_be_read_is_named(void **state) {
    dy_context *cx = *state;
    assert_refused("PAR1", "PARE", "it is an encrypted Parquet file");
    assert_refused("x\x15\x02", "x\x15\x06", "compressed with LZO");
    assert_refused("x\x15\x02", "x\x15\x50", "codec 40");
    assert_refused("\x15\x06\x15\x00\x15\x06", "\x15\x06\x15\x14\x15\x06", "the encoding ALP");
    assert_refused("\x15\x06\x15\x00\x15\x06", "\x15\x06\x15\x50\x15\x06", "encoding 40");
    assert_refused("\x15\x06\x15\x00\x15\x06", "\x15\x06\x15\x00\x15\x08", "BIT_PACKED");
}

static void false_sizes_are_damage(void **state) {
    dy_context *cx = *state;
    assert_refused("\x00\x00PAR1", "\xff\x7fPAR1", "its footer claims");
    assert_refused("x\x15\x02\x16\x06", "x\x15\x02\x16\x08", "not that of its row group");
    assert_refused("\x15\x06\x15\x00\x15\x06", "\x15\x7e\x15\x00\x15\x06", "claims more values");
    assert_refused("PAR1\x15\x00\x15\x3c", "PAR1\x15\x00\x15\x01", "claims more bytes");
    assert_refused("PAR1\x15\x00\x15\x3c", "PAR1\x15\x00\x15\x3e", "not valid Snappy");
}

static void every_step_may_fail(void **state) {
    dy_context *cx = *state;
    const char *path = scratch_path(cx, "faults.parquet");
    assert_write_may_fail(cx, dy_value_of_table(cx, any_table(cx, 4, 12)), path, NULL);
    assert_read_may_fail(cx, path, NULL);
    static const char *const kinds[] = {"numbers", "encodings", "nested", "bytes", "polars"};
    for (size_t i = 0; i < DY_COUNT(kinds); i++)
        assert_read_may_fail(
            cx, dy_format(cx, "tests/cases/formats/files/kinds-%s.parquet", kinds[i]), NULL);
    assert_each_allocation_may_fail(
        cx, dy_workspace_new(cx),
        "read(\"tests/cases/formats/files/kinds-levels.parquet\", where = wave == 2)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(random_tables_come_back),
        context_test(row_groups_and_threads_change_nothing),
        context_test(a_long_table_has_several_row_groups),
        context_test(extremes_come_back),
        context_test(levels_come_back_without_rows),
        context_test(text_of_other_rows_is_not_written),
        context_test(runs_of_every_width_come_back),
        context_test(statistics_bound_each_row_group),
        context_test(a_part_is_that_of_the_whole),
        context_test(a_design_and_an_index_come_back),
        context_test(chunks_that_are_not_needed_are_not_read),
        context_test(a_cut_file_is_an_error),
        context_test(what_cannot_be_read_is_named),
        context_test(false_sizes_are_damage),
        context_test(every_step_may_fail),
    };
    return cmocka_run_group_tests(tests, open_scratch_folder, remove_scratch_folder);
}
