#include "core/model/significance.h"

#include "core/model/effects/effects.h"
#include "core/model/probability.h"
#include "core/model/projection.h"
#include "core/stats/arrays.h"
#include "core/stats/kernels.h"

#include <float.h>
#include <math.h>

dy_test dy_test_of(const char *method, const char *symbol, double statistic) {
    return (dy_test){.method = method,
                     .symbol = symbol,
                     .statistic = statistic,
                     .freedom = NAN,
                     .denominator_freedom = NAN,
                     .p_value = NAN,
                     .estimate = NAN,
                     .low = NAN,
                     .high = NAN,
                     .level = NAN};
}

dy_test dy_t_test_of(const char *method, double estimate, double error, double freedom,
                     dy_hypothesis hypothesis) {
    dy_test test = dy_test_of(method, "t", (estimate - hypothesis.mean) / error);
    dy_alternative side = hypothesis.alternative;
    double tails = side == DY_TWO_SIDED ? 2 : 1;
    double reach = -dy_student_quantile((1 - hypothesis.level) / tails, freedom) * error;
    double beyond = side == DY_LESS      ? test.statistic
                    : side == DY_GREATER ? -test.statistic
                                         : -fabs(test.statistic);
    test.freedom = freedom;
    test.p_value = tails * dy_student_probability(beyond, freedom);
    test.estimated = "estimate";
    test.estimate = estimate;
    test.low = side == DY_LESS ? -(double)INFINITY : estimate - reach;
    test.high = side == DY_GREATER ? (double)INFINITY : estimate + reach;
    test.level = hypothesis.level;
    return test;
}

bool dy_describe_samples(dy_context *cx, const dy_column *column, const dy_groups *groups,
                         dy_t_sample *samples) {
    dy_sample sample = {.column = column, .groups = groups};
    const dy_column *counts = dy_group_counts(cx, &sample);
    const dy_column *means = counts ? dy_group_means(cx, &sample) : NULL;
    const dy_column *variances = means ? dy_group_variances(cx, &sample, false) : NULL;
    for (size_t g = 0; variances && g < variances->length; g++)
        samples[g] = (dy_t_sample){dy_get_double(counts, g), dy_get_double(means, g),
                                   dy_get_double(variances, g)};
    return variances != NULL;
}

bool dy_t_test(dy_context *cx, const dy_t_sample *samples, size_t count, bool pooled,
               dy_hypothesis hypothesis, dy_test *test) {
    double estimate = 0, size = 0, variance = 0, spread = 0, squares = 0, inverse = 0, rows = 0;
    pooled = pooled && count == 2;
    for (size_t i = 0; i < count; i++) {
        dy_t_sample own = samples[i];
        if (own.count < (pooled ? 1 : 2))
            return dy_fail(cx, "a sample has too few values for a t test: %.0f", own.count);
        estimate += i ? -own.mean : own.mean;
        size = fmax(size, fabs(own.mean));
        variance += own.variance / own.count;
        spread += pow(own.variance / own.count, 2) / (own.count - 1);
        squares += own.count > 1 ? own.variance * (own.count - 1) : 0;
        inverse += 1 / own.count;
        rows += own.count;
    }
    double freedom = pooled || count == 1 ? rows - (double)count : variance * variance / spread;
    double error = sqrt(pooled ? squares / freedom * inverse : variance);
    if (!isfinite(estimate))
        return dy_fail(cx, "a t test cannot have infinite values");
    if (!(error > 10 * DBL_EPSILON * size))
        return dy_fail(cx, "the values do not vary, so there is no t test");
    *test = dy_t_test_of(count == 1 ? "One Sample t-test"
                         : pooled   ? "Two Sample t-test"
                                    : "Welch Two Sample t-test",
                         estimate, error, freedom, hypothesis);
    test->estimated = count == 1 ? "mean" : "difference in means";
    return true;
}

static bool check_counts(dy_context *cx, const double *counts, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!(counts[i] >= 0) || isinf(counts[i]))
            return dy_fail(cx,
                           "a chi-squared test needs counts, which are never missing or negative");
    return dy_sum_doubles(counts, count) > 0 ||
           dy_fail(cx, "a chi-squared test needs a count above 0");
}

static dy_test pearson_test(const char *method, double statistic, double freedom, double least) {
    dy_test test = dy_test_of(method, "X-squared", statistic);
    test.freedom = freedom;
    test.p_value = dy_chi_squared_probability(statistic, freedom, true);
    if (least < 5)
        test.warning = "some expected counts are below 5, so the p-value may be wrong";
    return test;
}

bool dy_independence_test(dy_context *cx, const double *counts, size_t rows, size_t columns,
                          bool correct, dy_test *test) {
    double *across = dy_alloc_zero(cx, rows + columns, sizeof *across);
    if (!across || !check_counts(cx, counts, rows * columns))
        return false;
    double *down = across + rows, filled[2] = {0};
    for (size_t i = 0; i < rows * columns; i++) {
        across[i / columns] += counts[i];
        down[i % columns] += counts[i];
    }
    for (size_t i = 0; i < rows + columns; i++)
        filled[i >= rows] += across[i] > 0;
    if (filled[0] < 2 || filled[1] < 2)
        return dy_fail(cx, "a test of independence needs at least two values of each variable");
    correct = correct && filled[0] == 2 && filled[1] == 2;
    double total = dy_sum_doubles(across, rows), statistic = 0, least = INFINITY;
    for (size_t i = 0; i < rows * columns; i++) {
        double expected = across[i / columns] * down[i % columns] / total;
        if (expected == 0)
            continue;
        double apart = fmax(0, fabs(counts[i] - expected) - (correct ? 0.5 : 0));
        statistic += apart * apart / expected;
        least = fmin(least, expected);
    }
    *test = pearson_test(correct ? "Pearson's Chi-squared test with Yates' continuity correction"
                                 : "Pearson's Chi-squared test",
                         statistic, (filled[0] - 1) * (filled[1] - 1), least);
    return true;
}

bool dy_shares_test(dy_context *cx, const double *counts, const double *shares, size_t count,
                    dy_test *test) {
    if (count < 2)
        return dy_fail(cx, "a chi-squared test needs at least two counts");
    if (!check_counts(cx, counts, count))
        return false;
    double total = dy_sum_doubles(counts, count), statistic = 0, least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        double expected = shares ? total * shares[i] : total / (double)count;
        statistic += (counts[i] - expected) * (counts[i] - expected) / expected;
        least = fmin(least, expected);
    }
    *test = pearson_test("Chi-squared test for given probabilities", statistic, (double)count - 1,
                         least);
    return true;
}

/* The sum of squares that the terms from `first` on leave, and their degrees of freedom. */
static double squares_left(dy_context *cx, const dy_model_frame *frame, size_t first, bool by_level,
                           double *freedom) {
    dy_scope scope = dy_scope_open(cx);
    dy_terms terms = *frame->terms;
    terms.terms += first;
    terms.count -= first;
    *freedom = 0;
    for (size_t t = 0; t < terms.count && !dy_failed(cx); t++) {
        const dy_regressor *variable = &terms.variables[terms.terms[t].variables[0]];
        const dy_groups *levels = by_level && dy_is_category(variable)
                                      ? dy_group(cx, variable->columns, DY_GROUPS_UNSPECIFIED)
                                      : NULL;
        *freedom += (double)(levels ? levels->count - 1 : variable->columns->count);
    }
    dy_model_frame part = *frame;
    part.terms = &terms;
    const dy_table *rest = dy_failed(cx) ? NULL : dy_project(cx, &part, false);
    double squares = rest ? dy_sum_of_squares(cx, rest->columns[0], frame->weights) : 0;
    dy_scope_close(cx, scope);
    return squares;
}

static dy_f_test f_test(double explained, double left, double total, double freedom,
                        double denominator) {
    double statistic = explained / freedom / (left / denominator);
    return (dy_f_test){explained / total, freedom, denominator, statistic,
                       dy_f_probability(statistic, freedom, denominator, true)};
}

bool dy_exclusion_tests(dy_context *cx, const dy_model_frame *frame, size_t excluded, bool by_level,
                        dy_f_test tests[3]) {
    double rows = (double)frame->responses->rows, none, all, some;
    if (rows == 0)
        return dy_fail(cx, "no complete rows are left for the test");
    double total = squares_left(cx, frame, frame->terms->count, by_level, &none);
    double full = squares_left(cx, frame, 0, by_level, &all);
    double restricted = squares_left(cx, frame, excluded, by_level, &some);
    tests[0] = f_test(total - full, full, total, all, rows - all - 1);
    tests[1] = f_test(total - restricted, restricted, total, some, rows - some - 1);
    tests[2] = f_test(restricted - full, full, total, all - some, rows - all - 1);
    return !dy_failed(cx);
}
