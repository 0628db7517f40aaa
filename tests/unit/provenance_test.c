/* What a value remembers of where it came from: a result's source, and a column's earlier name. */
#include "core/group/roles.h"
#include "core/lang/eval/source.h"
#include "core/summary/qsu/qsu.h"
#include "core/summary/qtab/qtab.h"
#include "tests/support/support.h"

static dy_workspace *with_table(dy_context *cx) {
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(cx, workspace, "t <- data.frame(a = c(1, 2, 2), b = c(3, 3, 4), w = c(1, 1, 2))");
    return workspace;
}

static void a_detail_is_given_only_for_its_type(void **state) {
    const dy_value *summary = run_code(*state, with_table(*state), "qsu(t)");
    assert_int_equal(dy_qsu_of(summary)->table->count, 3);
    assert_null(dy_qtab_of(summary));
    assert_null(dy_qtab_of(NULL));
}

static void a_summary_knows_the_code_of_its_table(void **state) {
    static const char *const cases[][2] = {
        {"descr(t)", "t"},
        {"descr(subset(t, a > 1))", "subset(t, a > 1)"},
        {"qtab(t$a, t$b)", "t"},
        {"with(t, qtab(a, b, w = w))", "t"},
        {"proportions(with(t, qtab(a, b)))", "t"},
        {"with(t, qtab(a = a > 1))", NULL},
        {"qtab(c(1, 2))", NULL},
    };
    dy_workspace *workspace = with_table(*state);
    for (size_t i = 0; i < DY_COUNT(cases); i++) {
        const char *code = dy_source_code(workspace, run_code(*state, workspace, cases[i][0]));
        assert_string_equal(code ? code : "none", cases[i][1] ? cases[i][1] : "none");
    }
}

static void a_kept_summary_forgets_a_table_that_has_changed(void **state) {
    dy_workspace *workspace = with_table(*state);
    const dy_value *kept = run_code(*state, workspace, "d <- descr(t)");
    assert_string_equal(dy_source_code(workspace, kept), "t");
    run_code(*state, workspace, "t <- head(t, 1)");
    assert_null(dy_source_code(workspace, kept));
}

static void a_name_follows_renamings_both_ways(void **state) {
    dy_workspace *workspace = with_table(*state);
    const dy_table *before = dy_workspace_get(workspace, "t")->table;
    const char *code = "t |> frename(a = b, b = a) |> subset(a > 3) |> fselect(x = b, a)";
    const dy_table *after = run_code(*state, workspace, code)->table;
    assert_string_equal(dy_follow_name(before, after, "a"), "x");
    assert_string_equal(dy_follow_name(before, after, "b"), "a");
    assert_null(dy_follow_name(before, after, "w"));
    assert_string_equal(dy_follow_name(after, before, "x"), "a");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_detail_is_given_only_for_its_type),
        context_test(a_summary_knows_the_code_of_its_table),
        context_test(a_kept_summary_forgets_a_table_that_has_changed),
        context_test(a_name_follows_renamings_both_ways),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
