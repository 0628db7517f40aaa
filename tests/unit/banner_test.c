/* A banner's figures against qtab(), and its letters against the tests that the language has. */
#include "core/model/probability.h"
#include "tests/support/support.h"

#include <math.h>

enum { ROWS = 600, GROUPS = 3 };

static dy_workspace *with_sample(dy_context *cx, uint64_t seed) {
    static const char *const names[] = {"q", "g", "x", "w", "psu", "stratum"};
    dy_table *table = dy_table_new(cx, ROWS);
    double values[DY_COUNT(names)][ROWS];
    for (size_t row = 0; row < ROWS; row++) {
        double group = (double)random_below(&seed, GROUPS),
               lean = random_unit(&seed) + 0.06 * group;
        const double made[] = {random_unit(&seed) < 0.1 ? NAN : fmin(floor(4 * lean) + 1, 4),
                               group,
                               1e6 + lean,
                               0.2 + 3 * random_unit(&seed),
                               (double)(row % 5),
                               (double)(row % 7)};
        for (size_t i = 0; i < DY_COUNT(names); i++)
            values[i][row] = made[i];
    }
    for (size_t i = 0; i < DY_COUNT(names); i++)
        assert_ok(cx, dy_table_add(cx, table, names[i], dy_column_of_doubles(cx, values[i], ROWS)));
    dy_workspace *workspace = dy_workspace_new(cx);
    assert_ok(cx, dy_workspace_set(cx, workspace, "t", dy_value_of_table(cx, table)));
    run_code(cx, workspace,
             "d <- svydesign(~psu, strata = ~stratum, weights = ~w, nest = TRUE, data = t)");
    return workspace;
}

static double number_at(const dy_table *table, const char *column, size_t row) {
    return dy_get_double(dy_table_column(table, column), row);
}

static void shares_and_bases_are_those_of_qtab(void **state) {
    dy_context *cx = *state;
    dy_workspace *workspace = with_sample(cx, 1);
    const dy_table *banner =
        run_code(cx, workspace,
                 "banner(t, q, by = ~ g, w = w) |> subset(!is.na(by)) |> roworder(column, level)")
            ->table;
    const dy_table *shares =
        run_code(cx, workspace, "with(t, qtab(q, g, w = w)) |> proportions(2)")->table;
    const dy_table *sums = run_code(cx, workspace, "with(t, qtab(q, g, w = w))")->table;
    const dy_column *bases = run_code(cx, workspace, "fnobs(t$q, t$g)")->column;
    assert_int_equal(banner->rows, shares->rows);
    for (size_t row = 0; row < banner->rows; row++) {
        assert_close(dy_get_double(shares->columns[2], row), number_at(banner, "estimate", row),
                     1e-12);
        assert_close(dy_get_double(sums->columns[2], row), number_at(banner, "count", row), 1e-12);
        assert_close(dy_get_double(bases, row / 4), number_at(banner, "n", row), 0);
    }
}

static void under_a_design_the_estimates_are_those_of_svyby(void **state) {
    dy_context *cx = *state;
    dy_workspace *workspace = with_sample(cx, 2);
    const dy_table *banner =
        run_code(cx, workspace, "banner(subset(d, psu > 0), x, by = ~ g)")->table;
    const dy_table *means =
        run_code(cx, workspace, "svyby(~x, ~g, subset(d, psu > 0), svymean)")->table;
    for (size_t group = 0; group < GROUPS; group++)
        assert_close(number_at(means, "estimate", group), number_at(banner, "estimate", group + 1),
                     1e-13);
}

/* The first two groups differ just above that p-value, and not just below it. */
static void assert_letter_turns_at(dy_context *cx, dy_workspace *workspace, const char *arguments,
                                   double p) {
    for (int above = 0; above < 2; above++) {
        const char *code = dy_format(
            cx, "b <- banner(%s, by = ~ g, alpha = %.17g); sum(grepl(\"[ab]\", head(b, 3)$above))",
            arguments, p * (above ? 1.0001 : 0.9999));
        assert_int_equal(dy_get_double(run_code(cx, workspace, code)->column, 0), above);
    }
}

static double p_value_of(dy_context *cx, dy_workspace *workspace, const char *test) {
    return number_at(run_code(cx, workspace, test)->table, "p.value", 0);
}

static void letters_follow_the_usual_tests(void **state) {
    dy_context *cx = *state;
    for (uint64_t seed = 1; seed <= 5; seed++) {
        dy_workspace *workspace = with_sample(cx, seed);
        double p = p_value_of(cx, workspace, "t.test(x ~ g, data = subset(t, g < 2))");
        assert_letter_turns_at(cx, workspace, "t, x", p);
        if (p < 0.3)
            assert_letter_turns_at(cx, workspace, "t, x, adjust = \"bonferroni\"", 3 * p);
        p = p_value_of(cx, workspace,
                       "chisq.test(with(subset(t, g < 2), qtab(q == 1, g)), correct = FALSE)");
        assert_letter_turns_at(cx, workspace, "t, q", p);

        /* svyttest() has the same statistic, and one degree of freedom less. */
        const dy_table *test = run_code(cx, workspace, "svyttest(x ~ g, subset(d, g < 2))")->table;
        double freedom = dy_get_double(run_code(cx, workspace, "degf(d)")->column, 0);
        assert_letter_turns_at(
            cx, workspace, "d, x",
            2 * dy_student_probability(-fabs(number_at(test, "statistic", 0)), freedom));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(shares_and_bases_are_those_of_qtab),
        context_test(under_a_design_the_estimates_are_those_of_svyby),
        context_test(letters_follow_the_usual_tests),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
