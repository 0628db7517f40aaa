#include "core/io/readstat/calendar.h"
#include "core/io/readstat/dataset.h"
#include "core/io/readstat/widen.h"
#include "core/io/stream/output.h"
#include "core/table/codebook.h"
#include "core/table/convert.h"
#include "core/table/take.h"
#include "tests/support/stat_files.h"

#include <stdlib.h>

static const dy_table *read_table(dy_context *cx, const char *path) {
    const dy_value *value = dy_read(cx, path, NULL);
    assert_ok(cx, value);
    return value->table;
}

static void surveys_come_back_whole(void **state) {
    dy_context *cx = *state;
    const dy_table *spss = read_table(cx, "tests/cases/data/survey.sav");
    const dy_table *stata = read_table(cx, "tests/cases/data/survey.dta");
    assert_non_null(dy_table_column(spss, "trust")->reasons);
    assert_non_null(dy_table_column(stata, "trust")->reasons);
    assert_int_equal(DY_INT8, dy_table_column(spss, "trust")->storage);
    assert_same_table(spss, round_trip(cx, spss, "t.sav"));
    assert_same_table(spss, round_trip(cx, spss, "t.zsav"));
    assert_same_table(stata, round_trip(cx, stata, "t.dta"));
    assert_string_equal("", notices(cx));
}

static void assert_same_meaning(const dy_column *expected, const dy_column *actual) {
    assert_same_values(expected, actual);
    for (size_t row = 0; row < expected->length; row++) {
        dy_text label = dy_value_label(expected, row), reason = dy_missing_reason(expected, row);
        assert_true(dy_text_equal(label.data ? label : reason, dy_value_label(actual, row)));
    }
}

static void missing_codes_cross_between_stata_and_spss(void **state) {
    dy_context *cx = *state;
    const dy_table *spss = read_table(cx, "tests/cases/data/survey.sav");
    const dy_table *stata = read_table(cx, "tests/cases/data/survey.dta");
    assert_same_meaning(dy_table_column(spss, "trust"),
                        dy_table_column(round_trip(cx, spss, "t.dta"), "trust"));
    assert_noticed(cx, "missing codes became Stata's: trust");
    assert_same_meaning(dy_table_column(stata, "trust"),
                        dy_table_column(round_trip(cx, stata, "t.sav"), "trust"));
    assert_noticed(cx, "trust .a to -1");
}

/* One row for each value, and then one for each reason. */
static const dy_table *with_reasons(dy_context *cx, const dy_column *values,
                                    const char *const *codes, size_t count) {
    int32_t value_rows[16], reason_rows[16];
    size_t rows = values->length + count;
    for (size_t i = 0; i < rows; i++) {
        value_rows[i] = i < values->length ? (int32_t)i : -1;
        reason_rows[i] = (int32_t)i - (int32_t)values->length;
    }
    const dy_column *reasons = dy_column_of_strings(cx, codes, count);
    dy_column *column = dy_column_take(cx, values, value_rows, rows);
    dy_column_set_reasons(column, dy_column_take(cx, reasons, reason_rows, rows));
    dy_codebook parts = {.codes = values, .labels = dy_column_cast(cx, values, DY_TEXT)};
    parts.missing_codes = parts.missing_labels = reasons;
    dy_column_set_codebook(column, dy_codebook_new(cx, &parts));
    dy_table *table = dy_table_new(cx, rows);
    assert_ok(cx, dy_table_add(cx, table, "x", column));
    return table;
}

static void spss_rules_never_hide_a_valid_value(void **state) {
    dy_context *cx = *state;
    const dy_column *values = dy_column_of_doubles(cx, (double[]){-2.5, 1, 50}, 3);
    const char *const outside[] = {"96", "97", "98", "99"}, *const among[] = {"-9", "-8", "98",
                                                                              "99"};
    const dy_table *tables[] = {with_reasons(cx, values, outside, 4),
                                with_reasons(cx, values, among, 4),
                                with_reasons(cx, values, (const char *[]){"1"}, 1)};
    for (size_t i = 0; i < DY_COUNT(tables); i++)
        assert_same_meaning(tables[i]->columns[0], round_trip(cx, tables[i], "t.sav")->columns[0]);
    assert_noticed(cx, "declared as a range: x");
    assert_noticed(cx, "x -9 to -4");
    round_trip(cx, tables[0], "t.dta");
    assert_noticed(cx, "Stata labels only 32-bit integers");
}

static void codes_within_a_range_are_listed_ascending(void **state) {
    dy_context *cx = *state;
    const dy_table *table = with_reasons(cx, dy_column_of_doubles(cx, (double[]){1.5}, 1),
                                         (const char *[]){"100", "97", "99", "98"}, 4);
    const dy_column *back = round_trip(cx, table, "t.sav")->columns[0];
    const dy_column *ascending =
        dy_column_of_strings(cx, (const char *[]){"97", "98", "99", "100"}, 4);
    assert_same_values(ascending, back->codebook->missing_codes);
    assert_same_values(ascending, back->codebook->missing_labels);
    assert_same_meaning(table->columns[0], back);
}

static void spss_strings_keep_labels_and_missing_codes(void **state) {
    dy_context *cx = *state;
    const char *const strings[][2] = {{"a", "é"}, {"a string of more than 8 bytes", "b"}};
    for (size_t i = 0; i < DY_COUNT(strings); i++) {
        const dy_table *table = with_reasons(cx, dy_column_of_strings(cx, strings[i], 2),
                                             (const char *[]){"DK", "refused"}, 2);
        assert_same_table(table, round_trip(cx, table, "t.sav"));
    }
}

static void the_weight_is_declared(void **state) {
    dy_context *cx = *state;
    const dy_table *table = read_table(cx, "sample-data/nhanes.sav");
    assert_string_equal("WTMEC2YR", table->roles.weight);
    assert_string_equal("WTMEC2YR", round_trip(cx, table, "t.sav")->roles.weight);
    dy_table *after_text = dy_table_new(cx, 1);
    dy_table_add(cx, after_text, "s",
                 dy_column_of_strings(cx, (const char *[]){"more than eight"}, 1));
    dy_table_add(cx, after_text, "w", dy_column_of_doubles(cx, (double[]){1.5}, 1));
    dy_table_set_weight(cx, after_text, "w");
    assert_string_equal("w", round_trip(cx, after_text, "t.sav")->roles.weight);
}

static void names_and_labels_are_made_to_fit(void **state) {
    dy_context *cx = *state;
    const char *const names[][3] = {{"a b", "a_b_1", "a_b_1"},
                                    {"a_b", "a_b", "a_b"},
                                    {"q", "q", "q"},
                                    {"Q", "Q", "Q_4"},
                                    {"and", "and", "vand"},
                                    {"1st.", "v1st_", "v1st_"},
                                    {"str5", "vstr5", "str5"},
                                    {"in", "vin", "in"},
                                    {"n23456789012345678901234567890123",
                                     "n2345678901234567890123456789012",
                                     "n23456789012345678901234567890123"}};
    dy_column *column = dy_column_of_doubles(cx, (double[]){INFINITY}, 1);
    dy_buffer *label = dy_buffer_new(cx);
    for (int i = 0; i < 100; i++)
        dy_buffer_printf(cx, label, "東");
    dy_column_set_label(cx, column, label->data);
    dy_table *table = dy_table_new(cx, 1);
    for (size_t i = 0; i < DY_COUNT(names); i++)
        dy_table_add(cx, table, names[i][0], column);
    const dy_table *stata = round_trip(cx, table, "t.dta"), *spss = round_trip(cx, table, "t.sav");
    for (size_t i = 0; i < DY_COUNT(names); i++) {
        assert_string_equal(names[i][1], dy_table_name(stata, i));
        assert_string_equal(names[i][2], dy_table_name(spss, i));
    }
    assert_int_equal(80 * 3, strlen(stata->columns[0]->label));
    assert_int_equal(85 * 3, strlen(spss->columns[0]->label));
    assert_true(dy_is_missing(stata->columns[0], 0));
    assert_noticed(cx, "a b to a_b_1");
    assert_noticed(cx, "cut to 80 characters");
    assert_noticed(cx, "infinities");
}

static void spss_columns_keep_names_like_those_that_readstat_makes_up(void **state) {
    dy_context *cx = *state;
    const char *const names[] = {"V3_A", "question1", "question2", "q10_1", "q10_11"};
    dy_table *table = dy_table_new(cx, 1);
    for (size_t i = 0; i < DY_COUNT(names); i++) {
        const char *text = dy_format(cx, "%*zu", i == 3 ? 600 : 1, i);
        dy_table_add(cx, table, names[i], dy_column_of_strings(cx, &text, 1));
    }
    assert_same_table(table, round_trip(cx, table, "t.sav"));
}

static void floats_widen_to_their_shortest_decimal(void **state) {
    (void)state;
    uint64_t seed = 1;
    assert_true(dy_widen_float(0.1F) == 0.1 && dy_widen_float(123456792.0F) == 123456792);
    for (int i = 0; i < 10000; i++) {
        float value = (float)ldexp(random_unit(&seed) - 0.5, (int)random_below(&seed, 80) - 60);
        char text[32];
        int digits = 0;
        do
            snprintf(text, sizeof text, "%.*e", digits++, value);
        while (strtof(text, NULL) != value);
        if (strtod(text, NULL) != dy_widen_float(value))
            fail_msg("%s became %.17g", text, dy_widen_float(value));
    }
}

static void formats_mark_dates(void **state) {
    dy_context *cx = *state;
    const struct {
        dy_stat_format family;
        const char *format;
        double number;
        const char *expected;
    } cases[] = {
        {DY_DTA, "%tdCCYY-NN-DD", 3653, "1970-01-01"},
        {DY_DTA, "%-d", -1, "1959-12-31"},
        {DY_DTA, "%tc", 315619200500, "1970-01-01T00:00:00.5"},
        {DY_DTA, "%tC", 1798848027000, "2017-01-01T00:00:00"},
        {DY_DTA, "%tq", 240, "240"},
        {DY_DTA, "%td", 1e30, "1e+30"},
        {DY_SAV, "EDATE10", 12219379200, "1970-01-01"},
        {DY_SAV, "DATE11", 12219379260, "1970-01-01T00:01:00"},
        {DY_SAV, "DATETIME22.2", 12219379200.1, "1970-01-01T00:00:00.1"},
        {DY_SAV, "TIME8", 3600, "3600"},
        {DY_SAS7BDAT, "YYMMDD10.", 3653, "1970-01-01"},
        {DY_XPT, "E8601DT", 315619200, "1970-01-01T00:00:00"},
        {DY_SAS7BDAT, "DATEFMT", 2, "2"},
    };
    for (size_t i = 0; i < DY_COUNT(cases); i++) {
        char buffer[DY_NUMBER_SIZE];
        const dy_column *column =
            dy_apply_calendar(cx, dy_column_of_doubles(cx, &cases[i].number, 1), cases[i].family,
                              cases[i].format, "x", dy_losses_new(cx));
        assert_string_equal(cases[i].expected, dy_get_text(column, 0, buffer).data);
    }
}

static void a_transport_file_may_hold_several_data_sets(void **state) {
    dy_context *cx = *state;
    const char *path = make_xpt_library(cx, "two.xpt");
    assert_int_equal(2, dy_list_tables(cx, path)->rows);
    assert_int_equal(20, read_table(cx, path)->rows);
    assert_noticed(cx, "chooses another: \"DATASET_2\"");
    const dy_value *second = dy_read(cx, path, &(dy_read_options){.sheet = "2"});
    assert_ok(cx, second);
    assert_int_equal(20, second->table->rows);
    assert_string_equal("Sligo", dy_get_text(second->table->columns[0], 19, NULL).data);
}

static void a_transport_file_in_a_zip_keeps_its_choice(void **state) {
    dy_context *cx = *state;
    const char *path = make_xpt_library(cx, "two.xpt"), *zip = dy_format(cx, "%s.zip", path);
    dy_text bytes = file_bytes(cx, path);
    dy_output *output = dy_output_open(cx, zip);
    assert_ok(cx, output && dy_output_write(cx, output, bytes.data, bytes.size) &&
                      dy_output_commit(cx, output));
    const dy_value *second = dy_read(cx, zip, &(dy_read_options){.sheet = "2"});
    assert_ok(cx, second);
    assert_string_equal("Sligo", dy_get_text(second->table->columns[0], 0, NULL).data);
}

static void a_first_look_searches_only_the_start_of_a_transport_file(void **state) {
    dy_context *cx = *state;
    const dy_read_options first_look = {.row_limit = 3};
    const char *path = make_stat_file(cx, "long.xpt", readstat_begin_writing_xport, 5, "Cork");
    dy_text bytes = file_bytes(cx, path);
    /* Far down comes a second data set, which has no rows. */
    const char *member = memmem(bytes.data, bytes.size, "HEADER RECORD*******MEMB", 24);
    dy_buffer *longer = dy_buffer_new(cx);
    dy_buffer_append(cx, longer, bytes.data, bytes.size);
    dy_buffer_printf(cx, longer, "%*s%.80s", 80 * 15000, "", member);
    put_file(cx, path, (dy_text){longer->data, longer->size});
    assert_int_equal(2, dy_list_tables(cx, path)->rows);
    const dy_value *value = dy_read(cx, path, &first_look);
    assert_ok(cx, value);
    assert_int_equal(3, value->table->rows);
    assert_string_equal("", notices(cx));

    assert_ok(cx, dy_read(cx, make_xpt_library(cx, "two.xpt"), &first_look));
    assert_noticed(cx, "chooses another");
}

static void a_catalogue_gives_sas_its_labels(void **state) {
    dy_context *cx = *state;
    const char *data = make_stat_file(cx, "c.sas7bdat", readstat_begin_writing_sas7bdat, 9, "Cork");
    assert_null(read_table(cx, data)->columns[1]->codebook);
    dy_read_options options = {.catalog = make_sas_catalogue(cx, "other.sas7bcat")};
    const dy_value *value = dy_read(cx, data, &options);
    assert_ok(cx, value);
    assert_string_equal("Male", dy_value_label(value->table->columns[1], 0).data);
    make_sas_catalogue(cx, "c.sas7bcat");
    assert_same_table(value->table, read_table(cx, data));
    assert_null(dy_read(cx, data, &(dy_read_options){.catalog = "absent"}));
    assert_error(cx, "its catalogue absent");
}

static void made_up_names_never_take_real_ones(void **state) {
    dy_context *cx = *state;
    const dy_value *value = read_bytes_as(cx, "t.csv", dy_text_of("age,agf,age_2\n1,2,3\n"), NULL);
    dy_text file = file_bytes(cx, write_scratch(cx, value->table, "repeats.dta"));
    char *name = memmem(file.data, file.size, "agf", 3);
    name[2] = 'e';
    assert_string_equal("age,age_3,age_2\n1,2,3\n",
                        written_as(cx, read_bytes_as(cx, "t.dta", file, NULL), "csv"));
}

static void old_encodings_are_guessed_or_named(void **state) {
    dy_context *cx = *state;
    const char *path =
        make_stat_file(cx, "old.dta", readstat_begin_writing_dta, 114, "\xd2\xe2\x81");
    assert_string_equal("Òâ\uFFFD", dy_get_text(read_table(cx, path)->columns[0], 0, NULL).data);
    assert_noticed(cx, "Windows-1252");
    const dy_value *value = dy_read(cx, path, &(dy_read_options){.encoding = "windows-1251"});
    assert_string_equal("ТвЃ", dy_get_text(value->table->columns[0], 0, NULL).data);
    assert_null(dy_read(cx, path, &(dy_read_options){.encoding = "no such"}));
    assert_error(cx, "is not known");
}

static void cuts_never_pass_in_silence(void **state) {
    dy_context *cx = *state;
    const char *const paths[] = {
        make_stat_file(cx, "cut.dta", readstat_begin_writing_dta, 114, "Cork"),
        make_stat_file(cx, "cut.sav", readstat_begin_writing_sav, 2, "Cork"),
        make_stat_file(cx, "cut.por", readstat_begin_writing_por, 0, "Cork"),
        make_stat_file(cx, "cut.xpt", readstat_begin_writing_xport, 5, "Cork"),
        make_stat_file(cx, "cut.sas7bdat", readstat_begin_writing_sas7bdat, 9, "Cork")};
    for (size_t i = 0; i < DY_COUNT(paths); i++) {
        const dy_table *whole = read_table(cx, paths[i]);
        assert_int_equal(20, whole->rows);
        dy_text bytes = file_bytes(cx, paths[i]);
        for (size_t cut = 20; cut <= 400; cut += 20) {
            const dy_value *value =
                read_bytes_as(cx, paths[i], (dy_text){bytes.data, bytes.size - cut}, NULL);
            if (value) /* only padding went */
                assert_same_table(whole, value->table);
            dy_clear_error(cx);
        }
    }
}

static void a_transport_file_is_held_to_its_count_of_rows(void **state) {
    dy_context *cx = *state;
    dy_text bytes =
        file_bytes(cx, make_stat_file(cx, "v8.xpt", readstat_begin_writing_xport, 8, "Cork"));
    char *header = memmem(bytes.data, bytes.size, "OBSV8", 5);
    assert_ok(cx, header);
    /* As SAS writes the count; ReadStat leaves it out. */
    char *count = header + strlen("OBSV8   HEADER RECORD!!!!!!!");
    memset(count, ' ', 15);
    count[13] = '2';
    count[14] = '0';
    assert_ok(cx, read_bytes_as(cx, "v8.xpt", bytes, NULL));
    bytes.size = (size_t)(count + 32 - bytes.data);
    assert_null(read_bytes_as(cx, "v8.xpt", bytes, NULL));
    assert_error(cx, "cut short after 0 of its 20 rows");
}

static void cuts_are_found_in_a_sav_without_a_count_of_rows(void **state) {
    dy_context *cx = *state;
    enum { ROW_COUNT_AT = 80 };
    const char *const paths[] = {
        "tests/cases/data/survey.sav",
        make_stat_file(cx, "plain.sav", readstat_begin_writing_sav, 2, "Cork")};
    for (size_t i = 0; i < DY_COUNT(paths); i++) {
        dy_text bytes = file_bytes(cx, paths[i]);
        memset((char *)bytes.data + ROW_COUNT_AT, 0xFF, sizeof(int32_t));
        const dy_value *whole = read_bytes_as(cx, "t.sav", bytes, NULL);
        assert_ok(cx, whole);
        assert_same_table(read_table(cx, paths[i]), whole->table);
        for (size_t cut = 4; cut <= 100; cut += 4) {
            assert_null(read_bytes_as(cx, "t.sav", (dy_text){bytes.data, bytes.size - cut}, NULL));
            assert_error(cx, "cut short");
        }
    }
}

static void damage_cannot_take_the_process_down(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 3;
    size_t errors = 0;
    for (int round = 0; round < 40; round++) {
        const char *path =
            round % 2 ? "tests/cases/data/survey.sav" : "tests/cases/data/survey.dta";
        dy_text bytes = file_bytes(cx, path);
        for (int i = 0; i < 4; i++)
            ((char *)bytes.data)[random_below(&seed, 2000)] = (char)random_word(&seed);
        bool ok = read_bytes_as(cx, path, bytes, NULL) != NULL;
        assert_true(ok != dy_failed(cx));
        errors += !ok;
        dy_clear_error(cx);
    }
    assert_true(errors > 0);
}

static void errors_hold_no_raw_bytes_and_no_stale_errno(void **state) {
    dy_context *cx = *state;
    dy_text bytes = file_bytes(cx, "tests/cases/data/survey.sav");
    char *long_name = memmem(bytes.data, bytes.size, "=age\t", 5);
    assert_non_null(long_name);
    long_name[1] = '\1';
    assert_null(read_bytes_as(cx, "t.sav", bytes, NULL));
    assert_error(cx, "=?ge?");

    bytes = file_bytes(
        cx, make_stat_file(cx, "t.sas7bdat", readstat_begin_writing_sas7bdat, 9, "Cork"));
    bytes.size -= 100;
    assert_null(read_bytes_as(cx, "t.sas7bdat", bytes, NULL));
    assert_null(strstr(cx->error.message, "errno"));
    assert_error(cx, "cut short");
}

static void a_crash_in_the_child_is_an_error(void **state) {
    dy_context *cx = *state;
    /* Only the child reads the bytes, and there are none. */
    dy_source source = {.size = 1000, .descriptor = -1, .memory = dy_buffer_new(cx)};
    dy_parse_job job = {.source = &source, .format = DY_SAV, .shares = 2};
    assert_null(dy_parse_dataset(cx, job, NULL, DY_EVERY_ROW));
    assert_error(cx, "crashed");
}

static void children_share_out_a_large_file(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 9;
    dy_table *table = dy_table_new(cx, 45000);
    static const dy_type types[] = {DY_DOUBLE, DY_INTEGER, DY_DOUBLE, DY_DOUBLE, DY_INTEGER};
    for (size_t i = 0; i < DY_COUNT(types); i++)
        dy_table_add_unique(cx, table, "x",
                            random_column(cx, &seed,
                                          (column_recipe){.type = types[i],
                                                          .storage = DY_INT32,
                                                          .length = 45000,
                                                          .missing = 0.1}));
    dy_table_set_weight(cx, table, "x_4");
    assert_same_table(table, round_trip(cx, table, "t.dta"));
    const dy_table *back = round_trip(cx, table, "t.sav");
    assert_same_table(table, back);
    assert_string_equal("x_4", back->roles.weight);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(surveys_come_back_whole),
        context_test(missing_codes_cross_between_stata_and_spss),
        context_test(spss_rules_never_hide_a_valid_value),
        context_test(codes_within_a_range_are_listed_ascending),
        context_test(spss_strings_keep_labels_and_missing_codes),
        context_test(the_weight_is_declared),
        context_test(names_and_labels_are_made_to_fit),
        context_test(spss_columns_keep_names_like_those_that_readstat_makes_up),
        context_test(floats_widen_to_their_shortest_decimal),
        context_test(formats_mark_dates),
        context_test(a_transport_file_may_hold_several_data_sets),
        context_test(a_transport_file_in_a_zip_keeps_its_choice),
        context_test(a_first_look_searches_only_the_start_of_a_transport_file),
        context_test(a_catalogue_gives_sas_its_labels),
        context_test(made_up_names_never_take_real_ones),
        context_test(old_encodings_are_guessed_or_named),
        context_test(cuts_never_pass_in_silence),
        context_test(a_transport_file_is_held_to_its_count_of_rows),
        context_test(cuts_are_found_in_a_sav_without_a_count_of_rows),
        context_test(damage_cannot_take_the_process_down),
        context_test(errors_hold_no_raw_bytes_and_no_stale_errno),
        context_test(a_crash_in_the_child_is_an_error),
        context_test(children_share_out_a_large_file),
    };
    return cmocka_run_group_tests(tests, open_scratch_folder, remove_scratch_folder);
}
