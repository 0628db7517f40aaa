#include "core/report/glyphs.h"
#include "core/report/print.h"
#include "core/report/printable.h"
#include "core/report/render.h"
#include "core/table/codebook.h"
#include "tests/support/support.h"

#include <math.h>

static const dy_display_options usual = {.digits = 2};

static void spells_out_what_a_terminal_would_obey(void **state) {
    dy_text text = dy_text_of("a\x1b[2J\n\t\xff\xc2\x9b\xe2\x80\xae\xe2\x80\xac"
                              "é😀");
    assert_string_equal(dy_printable(*state, text, false),
                        "a\\x1b[2J\\n\\t\\xff\\u009b\\u202e\\u202cé😀");
    assert_string_equal(dy_printable(*state, dy_text_of("é😀"), true), "\\u00e9\\U0001f600");
}

static void measures_in_cells(void **state) {
    (void)state;
    assert_int_equal(dy_text_width(dy_text_of("東京")), 4);
    assert_int_equal(dy_text_width(dy_text_of("e\xcc\x81")), 1);
    assert_int_equal(dy_text_width(dy_text_of("😀\n")), 4);
    assert_int_equal(dy_text_width_within(dy_text_of("東京都"), 5, false), 5);
}

static void clips_between_characters(void **state) {
    assert_string_equal(dy_clip(*state, dy_text_of("東京都"), 6, false), "東京都");
    assert_string_equal(dy_clip(*state, dy_text_of("東京都"), 4, false), "東…");
    assert_string_equal(dy_clip(*state, dy_text_of("abcdef"), 4, true), "abc~");
    assert_string_equal(dy_clip(*state, dy_text_of("abc"), 0, false), "");
}

static void wraps_at_spaces_and_line_ends(void **state) {
    size_t count;
    dy_text text = dy_text_of("one two three\r\nunbreakable end of it all");
    const char **lines = dy_wrap(*state, text, 7, 5, false, &count);
    const char *expected[] = {"one two", "three", "unbreak", "able", "end of…"};
    assert_int_equal(count, DY_COUNT(expected));
    for (size_t i = 0; i < DY_COUNT(expected); i++)
        assert_string_equal(lines[i], expected[i]);
}

static void any_bytes_clip_to_printable_text_that_fits(void **state) {
    static const char *const parts[] = {"a", " ", "\n", "\x1b", "\xe6", "東", "\xcc\x81", "😀"};
    uint64_t seed = 1;
    for (int round = 0; round < 500; round++) {
        char bytes[100] = "", *at = bytes;
        for (size_t i = random_below(&seed, 20); i > 0; i--)
            at = stpcpy(at, parts[random_below(&seed, DY_COUNT(parts))]);
        size_t width = random_below(&seed, 20);
        bool ascii = round % 2;
        const char *clipped = dy_clip(*state, dy_text_of(bytes), width, ascii);
        assert_in_range(dy_text_width(dy_text_of(clipped)), 0, width);
        assert_string_equal(dy_printable(*state, dy_text_of(clipped), ascii), clipped);
    }
}

static void draws_small_graphs(void **state) {
    assert_string_equal(dy_bar(*state, 0.55, 4, false), "██▎");
    assert_string_equal(dy_bar(*state, 1e-9, 4, false), "▏");
    assert_string_equal(dy_bar(*state, NAN, 4, false), "");
    assert_string_equal(dy_meter(*state, 0.99, 4, true), "###.");
    assert_string_equal(dy_sparkline(*state, (double[]){1, NAN, 8, 4}, 4, 10, false), "▁ ▇▄");
    assert_string_equal(dy_spark_counts(*state, (double[]){0, 1, 100}, 3, false), " ▁█");
}

static void rounds_statistics_by_their_size(void **state) {
    static const struct {
        double value;
        const char *text;
    } examples[] = {{64.296, "64.30"},  {0.0012345, "0.0012"},      {-1234.5, "-1,234.50"},
                    {1e-7, "1.00e-07"}, {24245971.6, "24,245,972"}, {-0.0, "0.00"},
                    {NAN, "·"},         {-INFINITY, "-Inf"},        {1e300, "1.000e+300"}};
    for (size_t i = 0; i < DY_COUNT(examples); i++)
        assert_string_equal(dy_statistic_cell(*state, examples[i].value, &usual).text.data,
                            examples[i].text);
    dy_display_options compact = {.digits = 2, .compact = true};
    assert_string_equal(dy_statistic_cell(*state, 24245971.6, &compact).text.data, "24.25M");
    assert_string_equal(dy_statistic_cell(*state, 999999, &compact).text.data, "1.00M");
    assert_string_equal(dy_percent_cell(*state, -0.0, false).text.data, "0.0%");
    assert_string_equal(dy_percent_cell(*state, 1e-6, false).text.data, "<0.1%");
    assert_string_equal(dy_percent_cell(*state, 0.99999, false).text.data, ">99.9%");
}

static const char *shown(dy_context *cx, const dy_column *column, size_t row, dy_label_mode mode) {
    dy_display display = dy_display_for(column, &(dy_display_options){.digits = 2, .labels = mode});
    return dy_display_cell(cx, &display, row).text.data;
}

static const char *first_shown(dy_context *cx, const double *values, size_t count) {
    return shown(cx, dy_column_of_doubles(cx, values, count), 0, DY_SHOW_LABELS);
}

static void chooses_decimals_and_marks_for_the_column(void **state) {
    assert_string_equal(first_shown(*state, (double[]){2019, 1960}, 2), "2019");
    assert_string_equal(first_shown(*state, (double[]){2019, 19600}, 2), "2,019");
    assert_string_equal(first_shown(*state, (double[]){213.3971, 5643.2, 9000}, 3), "213");
    assert_string_equal(first_shown(*state, (double[]){2, 1.404}, 2), "2.000");
    assert_string_equal(first_shown(*state, (double[]){64.83312, 78.5731}, 2), "64.83");
    assert_string_equal(first_shown(*state, (double[]){0.00012345, 0.0004}, 2), "0.0001234");
}

static void shows_codes_labels_and_reasons(void **state) {
    dy_context *cx = *state;
    dy_column *column = dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){1, 7, DY_MISSING}, 3);
    dy_codebook parts = {.codes = dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){1}, 1),
                         .labels = dy_column_of_strings(cx, (const char *[]){"Yes"}, 1),
                         .missing_codes = dy_column_of_strings(cx, (const char *[]){"-9"}, 1),
                         .missing_labels =
                             dy_column_of_strings(cx, (const char *[]){"Refused"}, 1)};
    dy_column_set_codebook(column, dy_codebook_new(cx, &parts));
    dy_column_set_reasons(column, dy_column_of_strings(cx, (const char *[]){NULL, NULL, "-9"}, 3));
    assert_string_equal(shown(cx, column, 0, DY_SHOW_LABELS), "Yes");
    assert_string_equal(shown(cx, column, 0, DY_SHOW_CODES), "1");
    assert_string_equal(shown(cx, column, 1, DY_SHOW_BOTH), "7");
    assert_string_equal(shown(cx, column, 2, DY_SHOW_BOTH), "-9 Refused");
}

static const char *printed(dy_context *cx, const dy_value *value, size_t width) {
    dy_buffer *out = dy_buffer_new(cx);
    assert_ok(cx, dy_print(cx, value, &(dy_print_options){.width = width, .digits = 2}, out));
    return dy_buffer_text(out);
}

static void prints_a_table_aligned(void **state) {
    dy_context *cx = *state;
    dy_table *table = dy_table_new(cx, 2);
    dy_table_add(cx, table, "town",
                 dy_column_of_strings(cx, (const char *[]){"東京都", "a\nb"}, 2));
    dy_table_add(cx, table, "x", dy_column_of_doubles(cx, (double[]){1234.5, NAN}, 2));
    assert_string_equal(printed(cx, dy_value_of_table(cx, table), 0), "   town          x\n"
                                                                      "1  東京都  1,234.5\n"
                                                                      "2  a\\nb          ·\n");
}

static void summaries_of_awkward_data_read_well(void **state) {
    static const struct {
        const char *code, *text;
    } examples[] = {
        {"qtab(a = 1:2, b = 1:2, none = c(NA, NA))", "none  a  1  2  Total\n"},
        {"qtab(x = c(51.12345671, 51.12345672))", "51.12345671  1   50.0%"},
        {"qtab(x = c(1 / 3, 2 / 3))", "0.3333333  1   50.0%"},
        {"qtab(1:2, 1:2, c(1, 1)) |> proportions(2)", "shares of the column across layers"},
        {"qsu(1990:1993)", "1991.50  1.29  1990  1993\n"},
        {"qsu(1e17 + c(0, 512))", "  362  "},
        {"descr(c(0.1, 0.2, -0.3), table = FALSE)", "\n0.00  0.26  -0.30"},
        {"descr(as.POSIXct(\"2020-01-01\") + 0:24 * 86400)", "\n2020-01-01 – 2020-01-02  2 "},
        {"descr(as.POSIXct(\"2020-01-01\") + 0:24 * 60)", "\n2020-01-01 00:00:00 – 00:02:00  2 "},
        {"psdescr(list(u = 1:2, t = 1:2) |> as.data.frame(), ~ u, ~ t)",
         "every unit has 1 period, but not the same"},
    };
    dy_context *cx = *state;
    dy_workspace *workspace = dy_workspace_new(cx);
    for (size_t i = 0; i < DY_COUNT(examples); i++) {
        const char *text = printed(cx, run_code(cx, workspace, examples[i].code), 80);
        if (!strstr(text, examples[i].text))
            fail_msg("%s gives\n%s", examples[i].code, text);
    }
}

static const dy_value *large_table(dy_context *cx, size_t rows, size_t columns) {
    uint64_t seed = 2;
    dy_table *table = dy_table_new(cx, rows);
    for (size_t i = 0; i < columns; i++) {
        column_recipe recipe = {(dy_type)(i % (DY_DATETIME + 1)), DY_INT16, rows, .missing = 0.1};
        assert_ok(cx, dy_table_add(cx, table, dy_format(cx, "column_%zu", i),
                                   random_column(cx, &seed, recipe)));
    }
    return dy_value_of_table(cx, table);
}

static size_t count_lines(const char *text, size_t *widest) {
    size_t count = 0;
    for (const char *end; (end = strchr(text, '\n')); text = end + 1, count++)
        *widest = dy_max_size(*widest, dy_text_width((dy_text){text, (size_t)(end - text)}));
    return count;
}

static void says_what_a_terminal_has_no_room_for(void **state) {
    const dy_value *table = large_table(*state, 200, 70);
    size_t widest = 0;
    const char *text = printed(*state, table, 60);
    count_lines(text, &widest);
    assert_in_range(widest, 40, 60);
    assert_non_null(strstr(text, "180 rows not shown"));
    assert_non_null(strstr(text, "columns not shown"));
    assert_int_equal(count_lines(printed(*state, table, 0), &widest), 201);
}

static dy_cell counted_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    ++**(size_t *const *)section->source;
    return dy_fixed_cell(cx, (double)(row + column), 0, false);
}

static void a_huge_report_costs_what_is_seen(void **state) {
    dy_context *cx = *state;
    size_t calls = 0, **source = dy_alloc(cx, 1, sizeof *source);
    *source = &calls;
    dy_report *report = dy_report_new(cx, &(dy_report_options){.display = usual, .width = 40});
    dy_section section = {1000000, 50000, 1, 1, counted_cell, .source = source};
    assert_ok(cx, dy_report_add(cx, report, &section));
    dy_row_range rows = {500000, 500020};
    dy_column_range columns = dy_section_fit(cx, report->sections, rows, 30000);
    dy_line line;
    dy_buffer *out = dy_buffer_new(cx);
    assert_ok(cx, dy_section_line(cx, report->sections, rows.start, columns, &line) &&
                      dy_append_line(cx, out, &line));
    assert_string_equal(dy_buffer_text(out), "500,000    530,000    530,001    530,002\n");
    assert_in_range(calls, 1, 5000);
}

static void a_cell_keeps_the_number_that_it_rounds(void **state) {
    dy_cell_number number = dy_statistic_cell(*state, 1234.5678, &usual).number;
    assert_true(number.form == DY_MARKED_NUMBER && number.decimals == 2 &&
                number.value == 1234.5678);
    number = dy_percent_cell(*state, 0.0001, false).number;
    assert_true(number.form == DY_PERCENT_NUMBER && number.decimals == 1 && number.value == 0.0001);
    assert_int_equal(dy_statistic_cell(*state, 3e-9, &usual).number.form, DY_SCIENTIFIC_NUMBER);
    assert_int_equal(dy_statistic_cell(*state, NAN, &usual).number.form, DY_NO_NUMBER);
}

static dy_cell spanned_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    (void)cx, (void)section;
    if (row > 0 || column == 0)
        return dy_text_cell("abc", DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    dy_cell cell = dy_heading_cell(column < 3 ? "Gender" : "Age group", DY_ALIGN_LEFT);
    cell.span = (column < 3 ? 3 : 6) - column;
    return cell;
}

static void a_heading_spans_the_columns_in_view(void **state) {
    dy_context *cx = *state;
    dy_report *report = dy_report_new(cx, &(dy_report_options){.display = usual, .width = 80});
    dy_section section = {.rows = 2, .columns = 6, .header = 1, .stub = 1, .cell = spanned_cell};
    assert_ok(cx, report && dy_report_add(cx, report, &section));
    const char *expected[] = {"abc  Gender    Age group\n", "abc  Ge…  Age group\n"};
    for (size_t first = 1; first <= 2; first++) {
        dy_buffer *out = dy_buffer_new(cx);
        dy_column_range columns = dy_section_fit(cx, report->sections, (dy_row_range){0, 2}, first);
        dy_line line;
        assert_ok(cx, dy_section_line(cx, report->sections, 0, columns, &line) &&
                          dy_append_line(cx, out, &line));
        assert_string_equal(dy_buffer_text(out), expected[first - 1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(spells_out_what_a_terminal_would_obey),
        context_test(measures_in_cells),
        context_test(clips_between_characters),
        context_test(wraps_at_spaces_and_line_ends),
        context_test(any_bytes_clip_to_printable_text_that_fits),
        context_test(draws_small_graphs),
        context_test(rounds_statistics_by_their_size),
        context_test(chooses_decimals_and_marks_for_the_column),
        context_test(shows_codes_labels_and_reasons),
        context_test(prints_a_table_aligned),
        context_test(summaries_of_awkward_data_read_well),
        context_test(says_what_a_terminal_has_no_room_for),
        context_test(a_huge_report_costs_what_is_seen),
        context_test(a_cell_keeps_the_number_that_it_rounds),
        context_test(a_heading_spans_the_columns_in_view),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
