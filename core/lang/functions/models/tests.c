/* Tests of significance. */
#include "core/expr/expr.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/models/formula.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/topics.h"
#include "core/model/outcome.h"
#include "core/stats/arrays.h"
#include "core/summary/form.h"
#include "core/summary/test/test.h"

#include <math.h>

/* Runs the call again under another signature, as R's methods for formulas have. */
static const dy_value *run_as(dy_call *call, const dy_function *method) {
    dy_call *other = dy_call_new(call->cx, call->frame, method, call->arguments, call->count);
    return other ? method->run(other) : NULL;
}

/* Whether a formula comes first, or after a table that was piped in. */
static bool has_formula(dy_call *call) {
    for (size_t i = 0; i < call->count; i++) {
        dy_argument *argument = &call->arguments[i];
        const dy_node *node = argument->node;
        const dy_value *value = dy_node_is_name(node)
                                    ? dy_workspace_get(call->frame->workspace, node->name)
                                    : argument->value;
        if (dy_node_is_call(node, "~") || (value && value->formula))
            return true;
    }
    return false;
}

static bool test_means(dy_call *call, const dy_t_sample *samples, size_t count, dy_test *test) {
    dy_hypothesis hypothesis = {(dy_alternative)dy_arg_choice(call, "alternative"),
                                dy_arg_number(call, "mu"), dy_arg_level(call, "conf.level")};
    bool pooled = dy_arg_flag(call, "var.equal");
    return !dy_failed(call->cx) && dy_t_test(call->cx, samples, count, pooled, hypothesis, test);
}

static const char *describe_group(dy_context *cx, const dy_groups *groups, size_t group,
                                  dy_t_sample sample) {
    dy_buffer *name = dy_buffer_new(cx);
    dy_cell mean = dy_statistic_cell(cx, sample.mean, &(dy_display_options){.digits = 3});
    if (dy_failed(cx) || !dy_append_row_name(cx, name, groups->keys, group, "."))
        return NULL;
    return dy_format(cx, "%s for %s (%s)", mean.text.data, dy_buffer_text(name),
                     dy_counted(cx, (size_t)sample.count, "row"));
}

static const dy_value *run_t_test_of_formula(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data;
    const dy_node *formula = dy_arg_formula(call, "formula", &data);
    dy_model_frame parts = {0};
    if (!formula || !dy_read_formula(call, data, formula, DY_DIALECT_KEYS, &parts))
        return NULL;
    if (parts.terms->variable_count > 1)
        return dy_arg_error(call, "formula", "needs one variable on its right, or 1");
    dy_row_rules rules = {.subset = dy_arg_subset(call, data, parts.responses->rows)};
    const dy_model_frame *frame = dy_complete_frame(cx, &parts, rules);
    if (!frame || !(frame = dy_numeric_outcome(cx, frame, DY_GAUSSIAN)))
        return NULL;
    const dy_regressor *by = frame->terms->count ? frame->terms->variables : NULL;
    const dy_groups *groups = by ? dy_group(cx, by->columns, DY_GROUPS_SORTED) : NULL;
    if (groups && groups->count != 2)
        return dy_fail_null(cx, "a t test compares two groups, but `%s` has %zu", by->name,
                            groups->count);
    dy_t_sample samples[2];
    dy_test test;
    if (dy_failed(cx) || !dy_describe_samples(cx, frame->responses->columns[0], groups, samples) ||
        !test_means(call, samples, groups ? 2 : 1, &test))
        return NULL;
    test.subject = dy_format(cx, "%s%s%s", dy_table_name(frame->responses, 0), by ? " by " : "",
                             by ? by->name : "");
    const char *first = groups ? describe_group(cx, groups, 0, samples[0]) : NULL;
    const char *second = first ? describe_group(cx, groups, 1, samples[1]) : NULL;
    test.note = second ? dy_format(cx, "The means are %s and %s", first, second) : NULL;
    return dy_value_of_test(cx, &test);
}

#define T_OPTIONS "alternative = c(\"two.sided\", \"less\", \"greater\"), mu = 0, "

static const dy_function t_test_of_formula = {"t.test", NULL,
                                              "formula, data = NULL, subset = NULL, " T_OPTIONS
                                              "var.equal = FALSE, conf.level = 0.95",
                                              .run = run_t_test_of_formula, .mode = DY_CALL_ONCE};

static const dy_column *arg_sample(dy_call *call, const char *parameter) {
    const dy_column *column = dy_arg_column(call, parameter);
    return column && column->pool
               ? dy_arg_error(call, parameter, "needs numbers, not text or a factor")
               : column;
}

static const dy_value *run_t_test(dy_call *call) {
    dy_context *cx = call->cx;
    if (has_formula(call))
        return run_as(call, &t_test_of_formula);
    if (call->dot_count > 0)
        return call->dots->name ? dy_unknown_argument(call, call->dots)
                                : dy_fail_null(cx, "too many arguments for t.test()");
    const dy_column *x = arg_sample(call, "x"), *y = arg_sample(call, "y");
    bool paired = dy_arg_flag(call, "paired");
    if (!x || dy_failed(cx))
        return dy_fail_null(cx, "t.test() needs the argument `x`, or a formula");
    if (paired && (!y || y->length != x->length))
        return dy_arg_error(call, "paired", "needs a `y` that is as long as `x`");
    if (paired)
        x = dy_expr_run(cx, dy_expr_of_pair(cx, DY_OP_SUBTRACT, dy_expr_of_column(cx, x),
                                            dy_expr_of_column(cx, y)));
    size_t count = y && !paired ? 2 : 1;
    dy_t_sample samples[2];
    dy_test test;
    if (!x || !dy_describe_samples(cx, x, NULL, samples) ||
        (count == 2 && !dy_describe_samples(cx, y, NULL, samples + 1)) ||
        !test_means(call, samples, count, &test))
        return NULL;
    if (paired) {
        test.method = "Paired t-test";
        test.estimated = "mean difference";
    }
    test.subject = dy_format(cx, "%s%s%s", dy_arg_name(call, "x", "x"), y ? " and " : "",
                             y ? dy_arg_name(call, "y", "y") : "");
    return dy_value_of_test(cx, &test);
}

/* NULL for equal shares. */
static const double *arg_shares(dy_call *call, size_t count) {
    size_t given;
    const double *values = dy_arg_numbers(call, "p", &given);
    double *shares = values ? dy_alloc(call->cx, given, sizeof *shares) : NULL;
    if (!shares)
        return NULL;
    double total = dy_sum_doubles(values, given);
    if (given != count)
        return dy_arg_error(call, "p", "needs a share for each count of a single variable");
    if (!dy_arg_flag(call, "rescale.p") && !(fabs(total - 1) < 1.5e-8))
        return dy_arg_error(call, "p", "must sum to 1, unless rescale.p = TRUE");
    for (size_t i = 0; i < given; i++)
        if (!((shares[i] = values[i] / total) > 0))
            return dy_arg_error(call, "p", "needs shares above 0");
    return shares;
}

/* A column of counts, or a table of them. */
static bool test_counts(dy_call *call, bool correct, dy_test *test) {
    const dy_table *table = dy_arg_values(call, "x");
    size_t count = table ? table->rows * table->count : 0;
    double *counts = table ? dy_alloc(call->cx, count, sizeof *counts) : NULL;
    for (size_t i = 0; counts && i < count; i++) {
        if (table->columns[i % table->count]->pool)
            return dy_arg_error(call, "x",
                                "needs counts; to count categories, write chisq.test(qtab(x))") !=
                   NULL;
        counts[i] = dy_get_double(table->columns[i % table->count], i / table->count);
    }
    bool one_way = counts && (table->count < 2 || table->rows < 2);
    const double *shares = arg_shares(call, one_way ? count : 0);
    return counts && !dy_failed(call->cx) &&
           (one_way
                ? dy_shares_test(call->cx, counts, shares, count, test)
                : dy_independence_test(call->cx, counts, table->rows, table->count, correct, test));
}

static const dy_value *cross_tabulate(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *x = dy_arg_column(call, "x"), *y = dy_arg_column(call, "y");
    if (x && y && x->length != y->length)
        return dy_arg_error(call, "y", "has %zu values, but `x` has %zu", y->length, x->length);
    dy_table *both = x && y ? dy_table_of(cx, dy_arg_name(call, "x", "x"), x) : NULL;
    return both && dy_table_add_unique(cx, both, dy_arg_name(call, "y", "y"), y)
               ? dy_cross_tabulate(cx, both, &(dy_qtab_options){.content = "count", .drop = true})
               : NULL;
}

static const dy_value *run_chi_squared(dy_call *call) {
    dy_context *cx = call->cx;
    bool correct = dy_arg_flag(call, "correct"), two = dy_arg_given(call, "y");
    const dy_value *value = two ? cross_tabulate(call) : dy_arg(call, "x");
    const dy_qtab *qtab = dy_qtab_of(value);
    dy_test test;
    if (!qtab)
        return value && test_counts(call, correct, &test) ? dy_value_of_test(cx, &test) : NULL;
    if (two && (qtab->rows < 2 || qtab->columns < 2))
        return dy_fail_null(cx, "`x` and `y` of chisq.test() need at least two values each");
    const double *shares = arg_shares(call, qtab->dimensions == 1 ? qtab->rows : 0);
    if (dy_failed(cx) || !dy_test_cross_tab(cx, qtab, correct, shares, &test))
        return NULL;
    bool crossed = qtab->dimensions == 2;
    test.subject = dy_format(cx, "%s%s%s", dy_table_name(value->table, 0), crossed ? " by " : "",
                             crossed ? dy_table_name(value->table, 1) : "");
    return dy_value_of_test(cx, &test);
}

/* `others` may be NULL. */
static const dy_value *test_exclusion(dy_call *call, dy_model_frame parts, const dy_terms *tested,
                                      const dy_terms *others) {
    static const char *const titles[] = {"R-Sq.", "DF1", "DF2", "F-Stat.", "P-Value"};
    static const char *const models[] = {"Full Model", "Restricted Model", "Exclusion Rest."};
    dy_context *cx = call->cx;
    size_t first = tested->count, count = first + (others ? others->count : 0);
    dy_regressor *variables = dy_alloc(cx, count, sizeof *variables);
    for (size_t i = 0; variables && i < count; i++) {
        const dy_terms *side = i < first ? tested : others;
        dy_term term = side->terms[i < first ? i : i - first];
        if (term.count > 1 || !side->intercept)
            return dy_fail_null(cx,
                                "fFtest() joins terms only with +; use I(a * b) or finteraction()");
        variables[i] = side->variables[term.variables[0]];
    }
    parts.terms = dy_terms_of_each(cx, variables, variables ? count : 0);
    bool by_level = dy_arg_flag(call, "full.df");
    const dy_model_frame *frame = dy_check_arg_weights(call, parts.weights)
                                      ? dy_complete_frame(cx, &parts, (dy_row_rules){0})
                                      : NULL;
    dy_f_test tests[3];
    if (!frame || !(frame = dy_numeric_outcome(cx, frame, DY_GAUSSIAN)) ||
        !dy_exclusion_tests(cx, frame, first, by_level, tests))
        return NULL;
    size_t rows = others ? 3 : 1;
    dy_table *table = dy_table_new(cx, rows);
    for (size_t c = 0; table && c < DY_COUNT(titles); c++) {
        double numbers[3];
        for (size_t r = 0; r < rows; r++)
            numbers[r] =
                (const double[]){tests[r].r_squared, tests[r].freedom, tests[r].denominator_freedom,
                                 tests[r].statistic, tests[r].p_value}[c];
        if (!dy_form_add_numbers(cx, table, c == 4 && !others ? "P-value" : titles[c], DY_DOUBLE,
                                 numbers, 1))
            return NULL;
    }
    const dy_column *names = table ? dy_column_of_strings(cx, models, rows) : NULL;
    return !names   ? NULL
           : others ? dy_matrix_value(cx, "Model", names, table)
                    : dy_row_value(cx, table);
}

static const dy_value *run_f_test_of_formula(dy_call *call) {
    const dy_table *data;
    const dy_node *formula = dy_arg_formula(call, "formula", &data);
    if (!formula || formula->count != 2)
        return dy_arg_error(call, "formula", "needs a response on its left");
    const dy_node *right = formula->children[1];
    bool parted = dy_node_is_call(right, "|") && right->count == 2;
    dy_model_frame parts = {
        .responses = dy_read_responses(call, data, formula->children[0], DY_DIALECT_COLLAPSE)};
    if (!parts.responses)
        return NULL;
    dy_formula_scope scope = {call, data, parts.responses->rows, DY_DIALECT_COLLAPSE,
                              formula->children[0]};
    const dy_terms *tested = dy_read_terms(&scope, parted ? right->children[0] : right);
    const dy_terms *others = tested && parted ? dy_read_terms(&scope, right->children[1]) : NULL;
    parts.weights = dy_arg_variable(call, "weights", data, scope.rows, NULL);
    return dy_failed(call->cx) ? NULL : test_exclusion(call, parts, tested, others);
}

static const dy_value *run_f_test_of_data(dy_call *call) {
    dy_model_frame parts = {.responses = dy_arg_values(call, "y")};
    if (!parts.responses)
        return NULL;
    size_t rows = parts.responses->rows;
    const dy_terms *tested = dy_arg_regressors(call, "exc", rows);
    const dy_terms *others = dy_arg_given(call, "X") ? dy_arg_regressors(call, "X", rows) : NULL;
    parts.weights = dy_arg_variable(call, "w", NULL, rows, NULL);
    return !tested || dy_failed(call->cx) ? NULL : test_exclusion(call, parts, tested, others);
}

static const dy_value *run_f_test(dy_call *call) {
    static const dy_function of_formula = {"fFtest", NULL,
                                           "formula, data = NULL, weights = NULL, full.df = TRUE",
                                           .run = run_f_test_of_formula, .mode = DY_CALL_ONCE};
    static const dy_function of_data = {"fFtest", NULL,
                                        "y, exc, X = NULL, w = NULL, full.df = TRUE",
                                        .run = run_f_test_of_data, .mode = DY_CALL_ONCE};
    return run_as(call, has_formula(call) ? &of_formula : &of_data);
}

#define TEST(run_)                                                                                 \
    .run = (run_), .mode = DY_CALL_ONCE, .groups_itself = true, .divides_rows = true,              \
    .ignores_groups = true

const dy_function dy_test_functions[] = {
    {"t.test",
     .parameters = "x = NULL, y = NULL, " T_OPTIONS
                   "paired = FALSE, var.equal = FALSE, conf.level = 0.95, ...",
     .help = "Student's test of one mean or two; also as t.test(y ~ group, data, subset).",
     .example = "t.test(LIFEEX ~ year %% 2, wlddev)", TEST(run_t_test)},
    {"chisq.test", .parameters = "x, y = NULL, correct = TRUE, p = NULL, rescale.p = FALSE",
     .help = "Pearson's test of a cross-tab, of two columns, or of counts against the shares `p`.",
     .example = "with(wlddev, chisq.test(year %% 2, year %% 3))", TEST(run_chi_squared)},
    {"fFtest", .parameters = "formula = NULL, data = NULL, weights = NULL, ..., full.df = TRUE",
     .help = "The F test for leaving out the terms before `|`; also as fFtest(y, exc, X, w).",
     .example = "fFtest(LIFEEX ~ qF(decade) | log(POP), wlddev)", TEST(run_f_test)},
    {0},
};
