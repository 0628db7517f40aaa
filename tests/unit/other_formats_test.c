/* R's files, old workbooks and SQLite: round trips, lists of tables, damage, and failing memory. */
#include "core/table/builder.h"
#include "core/table/codebook.h"
#include "tests/support/files.h"

static const char *sample(dy_context *cx, const char *name) {
    return dy_format(cx, "tests/cases/formats/files/%s", name);
}

/* R has one kind of date-time, which is an instant. */
static const dy_column *storable_column(dy_context *cx, uint64_t *seed, size_t rows) {
    column_recipe recipe = {.type = (dy_type)random_below(seed, DY_DATETIME + 1),
                            .storage = (dy_storage)random_below(seed, DY_INT32 + 1),
                            .length = rows,
                            .distinct = random_below(seed, 3) * 150,
                            .missing = random_unit(seed) / 2};
    dy_column *column = random_column(cx, seed, recipe);
    column->utc = column->type == DY_DATETIME;
    column->ordered = column->type == DY_FACTOR && random_below(seed, 2);
    assert_ok(cx, dy_column_set_label(cx, column, random_below(seed, 2) ? "Größe" : NULL));
    return column;
}

/* Answers from 1 to 3, some of them missing for a reason that SPSS or Stata would give. */
static const dy_column *survey_column(dy_context *cx, uint64_t *seed, size_t rows) {
    static const char *const reasons[] = {"-9", ".a"}, *const labels[] = {"Refused", "Unsure"};
    dy_builder *values = dy_builder_new(cx, DY_INTEGER), *why = dy_builder_new(cx, DY_TEXT);
    bool has_reason = false;
    for (size_t row = 0; row < rows; row++) {
        size_t pick = random_below(seed, 6);
        dy_append_integer(cx, values, pick > 2 ? (int64_t)pick - 2 : DY_MISSING);
        dy_append_text(cx, why, dy_text_of(pick < 2 ? reasons[pick] : NULL));
        has_reason |= pick < 2;
    }
    dy_codebook book = {.codes = dy_column_counting(cx, 2),
                        .labels = dy_column_of_strings(cx, (const char *[]){"Yes", "No"}, 2),
                        .missing_codes = dy_column_of_strings(cx, reasons, 2),
                        .missing_labels = dy_column_of_strings(cx, labels, 2)};
    dy_column *column = dy_builder_finish(cx, values);
    dy_column_set_codebook(column, dy_codebook_new(cx, &book));
    dy_column_set_reasons(column, has_reason ? dy_builder_finish(cx, why) : NULL);
    return column;
}

static void random_tables_come_back_from_rds(void **state) {
    dy_context *cx = *state;
    static const char *const names[] = {"t.rds", "t.rds.gz", "t.rds.xz", "t.rds.zst"};
    for (uint64_t round = 0, seed = 1; round < 60; round++) {
        dy_scope scope = dy_scope_open(cx);
        size_t rows = round % 10 == 9 ? 20000 : random_below(&seed, round + 1);
        dy_table *table = dy_table_of(cx, "answer", survey_column(cx, &seed, rows));
        for (size_t i = random_below(&seed, 8); i > 0; i--)
            assert_ok(cx, dy_table_add_unique(cx, table, "é x", storable_column(cx, &seed, rows)));
        const char *name = names[rows > 100 ? round / 10 % 2 : round % DY_COUNT(names)];
        assert_same_table(table, round_trip(cx, table, name));
        dy_scope_close(cx, scope);
    }
}

static void lists_come_back_from_rds(void **state) {
    dy_context *cx = *state;
    dy_text json =
        dy_text_of("{\"a\":[1,2.5],\"b\":{\"c\":null,\"d\":[[true],\"x\",{}]},\"e\":[]}");
    const dy_value *list = read_bytes_as(cx, "t.json", json, &(dy_read_options){.as_list = true});
    const char *path = scratch_path(cx, "list.rds");
    assert_ok(cx, list && dy_write(cx, list, path, NULL));
    assert_string_equal(written_as(cx, list, "json"),
                        written_as(cx, dy_read(cx, path, NULL), "json"));
}

static void tables_are_listed_with_their_sizes(void **state) {
    dy_context *cx = *state;
    static const char sheets[] = "Read me,0,1\nWork,1,1\nDonnées,2,10\n";
    static const char *const cases[][2] = {
        {"saved.xlsx", sheets},
        {"saved.xls", sheets},
        {"saved.ods", sheets},
        {"many.RData", "small,1,1\npeople,3,1\ncounts,4,3\ngrid,2,2\nmodel,,\n"},
        {"base.sqlite", "notes,0,1\nhouse holds,1000,5\n"},
        {"model.rds", ""},
    };
    for (size_t i = 0; i < DY_COUNT(cases); i++) {
        const dy_table *tables = dy_list_tables(cx, sample(cx, cases[i][0]));
        assert_ok(cx, tables);
        assert_string_equal(dy_format(cx, "name,rows,columns\n%s", cases[i][1]),
                            written_as(cx, dy_value_of_table(cx, tables), "csv"));
    }
}

static void every_cut_of_an_r_file_is_an_error(void **state) {
    dy_context *cx = *state;
    static const char *const names[] = {"workspace", "haven", "words"};
    for (size_t i = 0; i < DY_COUNT(names); i++) {
        dy_text bytes = file_bytes(cx, dy_format(cx, "tests/fuzz/inputs/rds/%s", names[i]));
        while (--bytes.size > 8) {
            assert_null(read_bytes_as(cx, "t", bytes, &(dy_read_options){.format = "rds"}));
            assert_error(cx, "cut short");
        }
    }
}

static void a_claimed_length_is_not_allocated(void **state) {
    dy_context *cx = *state;
    static const char doubles[] = "X\n\0\0\0\2\0\0\0\0\0\0\0\0\0\0\0\16\177\377\377\360";
    assert_null(read_bytes_as(cx, "t.rds", (dy_text){doubles, sizeof doubles - 1}, NULL));
    assert_error(cx, "cut short");
}

static void reading_may_fail_anywhere(void **state) {
    dy_context *cx = *state;
    static const char *const names[] = {"kinds-words.rds", "altrep.rds", "classes.rds", "haven.rds",
                                        "nested.rds",      "many.RData", "model.rds",   "saved.xls",
                                        "gnumeric-95.xls", "saved.ods",  "base.sqlite"};
    for (size_t i = 0; i < DY_COUNT(names); i++)
        assert_read_may_fail(cx, sample(cx, names[i]), NULL);
    assert_each_allocation_may_fail(
        cx, dy_workspace_new(cx),
        "read(\"tests/cases/formats/files/base.sqlite\", cols = is.numeric, where = kids > 5)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(random_tables_come_back_from_rds),
        context_test(lists_come_back_from_rds),
        context_test(tables_are_listed_with_their_sizes),
        context_test(every_cut_of_an_r_file_is_an_error),
        context_test(a_claimed_length_is_not_allocated),
        context_test(reading_may_fail_anywhere),
    };
    return cmocka_run_group_tests(tests, open_scratch_folder, remove_scratch_folder);
}
