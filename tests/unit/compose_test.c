/* Generated lines mean what they should, whatever text they hold. */
#include "core/base/limits.h"
#include "core/lang/compose.h"
#include "tests/support/support.h"

static void any_text_stays_data(void **state) {
    static const char *const texts[] = {"plain",
                                        "a b",
                                        "if",
                                        "NULL",
                                        "TRUE",
                                        "2019",
                                        "_x",
                                        ".5",
                                        "...",
                                        "a`b",
                                        "a\"b",
                                        "a\\",
                                        "x); write(t, \"y",
                                        "line\nbreak",
                                        "\x1b[31m",
                                        "\xE2\x80\xAErtl\xE2\x80\xAC",
                                        "\xC3\xA9t\xC3\xA9",
                                        "a\xC2\xA0z",
                                        "#"};
    dy_context *cx = *state;
    dy_workspace *workspace = dy_workspace_new(cx);
    for (size_t i = 0; i < DY_COUNT(texts); i++) {
        const char *name = dy_quote_name(cx, texts[i]), *string = dy_quote_string(cx, texts[i]);
        const char *code = dy_format(cx, "fselect(data.frame(%s = %s), %s)", name, string, name);
        assert_null(strpbrk(code, "\n\x1b"));
        const dy_table *table = run_code(cx, workspace, code)->table;
        assert_string_equal(dy_table_name(table, 0), texts[i]);
        assert_string_equal(dy_get_text(table->columns[0], 0, NULL).data, texts[i]);
    }
}

static void a_condition_finds_the_row_that_it_came_from(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 1;
    dy_workspace *workspace = dy_workspace_new(cx);
    for (dy_type type = DY_LOGICAL; type <= DY_DATETIME; type++) {
        const dy_column *column = random_column(
            cx, &seed,
            (column_recipe){.type = type, .storage = DY_INT64, .length = 40, .missing = 0.1});
        assert_ok(cx, dy_workspace_set(cx, workspace, "my x", dy_value_of_column(cx, column)));
        for (size_t row = 0; row < column->length; row++)
            assert_int_equal(
                dy_get_integer(
                    run_code(cx, workspace, dy_compose_equals(cx, "my x", column, row))->column,
                    row),
                1);
    }
}

static void a_time_is_quoted_below_the_microsecond(void **state) {
    dy_context *cx = *state;
    dy_workspace *workspace = dy_workspace_new(cx);
    const dy_column *time =
        run_code(cx, workspace, "t <- as.POSIXct('2020-01-01') + 1 / 3")->column;
    const dy_column *equal = run_code(cx, workspace, dy_compose_equals(cx, "t", time, 0))->column;
    assert_int_equal(dy_get_integer(equal, 0), 1);
}

static void the_prompt_brings_in_the_current_table(void **state) {
    static const char *const lines[][2] = {
        {"subset(year > 2000)", "t |> subset(year > 2000)"},
        {"new <- subset(year > 2000) |> head()", "new <- t |> subset(year > 2000) |> head()"},
        {"qsu()", "t |> qsu()"},
        {"qsu(by = x ~ year)", "t |> qsu(by = x ~ year)"},
        {"head(3)", "t |> head(3)"},
        {"join(u)", "t |> join(u)"},
        {"fmean(x)", "with(t, fmean(x))"},
        {"qtab(big = x > 1)", "with(t, qtab(big = x > 1))"},
        {"qtab(n = x > 1)", "with(t, qtab(n = x > 1))"},
        {"m <- x * 2 # twice", "m <- with(t, x * 2) # twice"},
        {"join(u, t)", NULL},
        {"subset(u, x > 1)", NULL},
        {"u |> head()", NULL},
        {"fmean(u$x)", NULL},
        {"1 + 1", NULL},
        {"set_collapse(digits = 3)", NULL},
        {"read(\"a.csv\") |> head()", NULL},
        {"subset(year >", NULL},
    };
    dy_context *cx = *state;
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(cx, workspace, "t <- data.frame(year = 1, x = 2); u <- t");
    for (size_t i = 0; i < DY_COUNT(lines); i++)
        assert_string_equal(dy_compose_with_table(cx, workspace, lines[i][0], "t"),
                            lines[i][1] ? lines[i][1] : lines[i][0]);
}

static void code_may_nest_up_to_the_limit(void **state) {
    static const char *const steps[][2] = {
        {"(", ")"}, {"-", ""}, {"", " + 0"}, {"c(", ")"}, {"", " |> abs()"}};
    dy_context *cx = *state;
    dy_workspace *workspace = dy_workspace_new(cx);
    for (size_t i = 0; i < DY_COUNT(steps); i++) {
        const char *code = "1";
        for (int depth = 1; depth <= DY_MAX_NESTING + 2; depth++) {
            code = dy_format(cx, "%s%s%s", steps[i][0], code, steps[i][1]);
            if (depth == DY_MAX_NESTING - 2)
                assert_close(1, dy_get_double(run_code(cx, workspace, code)->column, 0), 0);
        }
        assert_null(dy_run(cx, workspace, code));
        assert_error(cx, "nested deeper than the limit of 500");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(any_text_stays_data),
                                       context_test(a_condition_finds_the_row_that_it_came_from),
                                       context_test(a_time_is_quoted_below_the_microsecond),
                                       context_test(the_prompt_brings_in_the_current_table),
                                       context_test(code_may_nest_up_to_the_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
