#include "core/survey/significance.h"

#include "core/group/factor.h"
#include "core/model/probability.h"
#include "core/survey/totals.h"

#include <math.h>

enum { MOST_CELLS = 400 }; /* whose covariances are all needed */

/* Replaces `right`, which has `size` rows, by the solution of matrix * x = right. The matrix, which
 * this destroys, must be positive definite. */
static bool solve(dy_context *cx, double *matrix, size_t size, double *right, size_t width) {
    double *diagonal = dy_alloc(cx, size, sizeof *diagonal);
    for (size_t k = 0; diagonal && k < size; k++)
        diagonal[k] = matrix[k * size + k];
    for (size_t k = 0; diagonal && k < size && dy_proceed(cx); k++) {
        double pivot = matrix[k * size + k];
        if (!(pivot > 1e-10 * diagonal[k]))
            return dy_fail(cx,
                           "the test needs more rows or clusters in the categories; merge some");
        for (size_t i = 0; i < size; i++) {
            double factor = i == k ? 0 : matrix[i * size + k] / pivot;
            for (size_t j = k; j < size; j++)
                matrix[i * size + j] -= factor * matrix[k * size + j];
            for (size_t j = 0; j < width; j++)
                right[i * width + j] -= factor * right[k * width + j];
        }
    }
    for (size_t i = 0; !dy_failed(cx) && i < size * width; i++)
        right[i] /= matrix[i / width * (size + 1)];
    return !dy_failed(cx);
}

/* a * b', where both have `length` columns. NULL if either is. */
static double *times_transposed(dy_context *cx, const double *a, size_t a_rows, const double *b,
                                size_t b_rows, size_t length) {
    double *product =
        a && b && dy_proceed(cx) ? dy_alloc_zero(cx, a_rows * b_rows, sizeof *product) : NULL;
    for (size_t i = 0; product && i < a_rows; i++)
        for (size_t j = 0; j < b_rows; j++)
            for (size_t k = 0; k < length; k++)
                product[i * b_rows + j] += a[i * length + k] * b[j * length + k];
    return product;
}

/* The covariance of `count` combinations of some estimates. */
static double *combined_covariance(dy_context *cx, const double *combinations, size_t count,
                                   const double *covariance, size_t size) {
    return times_transposed(cx, times_transposed(cx, combinations, count, covariance, size, size),
                            count, combinations, count, size);
}

/* values' * inverse(covariance) * values; NaN on failure. */
static double wald_statistic(dy_context *cx, const double *values, double *covariance,
                             size_t count) {
    double *solved = covariance ? dy_alloc(cx, count, sizeof *solved) : NULL, sum = 0;
    if (!solved || !solve(cx, covariance, count, memcpy(solved, values, count * sizeof *solved), 1))
        return NAN;
    for (size_t i = 0; i < count; i++)
        sum += values[i] * solved[i];
    return sum;
}

static dy_test f_test(const char *method, double statistic, double freedom, double denominator) {
    dy_test test = dy_test_of(method, "F", statistic);
    test.freedom = freedom;
    test.denominator_freedom = denominator;
    test.p_value = dy_f_probability(statistic, freedom, denominator, true);
    return test;
}

/* Numbers the categories that have weight in the domain from 0, for each row of the sample. The
 * rows of the others, which count for nothing, get 0. */
static int32_t *number_categories(dy_context *cx, const dy_domains *domain, const dy_column *column,
                                  size_t *count) {
    const dy_column *factor =
        column->type == DY_FACTOR ? column : dy_factor_of_values(cx, column, DY_GROUPS_SORTED);
    int32_t *codes = factor ? dy_sample_codes(cx, domain->design, factor) : NULL;
    int32_t *numbers = codes ? dy_alloc_zero(cx, factor->pool->count, sizeof *numbers) : NULL;
    if (!numbers)
        return NULL;
    for (int32_t i = 0; i < domain->starts[1]; i++)
        numbers[codes[domain->rows[i]]] |= domain->design->sample->weights[domain->rows[i]] != 0;
    *count = 0;
    for (size_t level = 0; level < factor->pool->count; level++)
        numbers[level] = numbers[level] ? (int32_t)(*count)++ : 0;
    for (size_t row = 0; row < domain->design->sample_rows; row++)
        codes[row] = domain->domain_of[row] < 0 ? 0 : numbers[codes[row]];
    return codes;
}

/* A two-way table of shares or totals, by rows. */
typedef struct {
    size_t rows, columns, cells, freedom;
    dy_domain_estimates found;
    double *row_sums, *column_sums, sum;
} two_way;

static bool tabulate(dy_context *cx, const dy_domains *domain, const dy_table *pair,
                     dy_total_function function, two_way *t) {
    int32_t *cells = number_categories(cx, domain, pair->columns[0], &t->rows);
    const int32_t *columns = number_categories(cx, domain, pair->columns[1], &t->columns);
    if (!cells || !columns)
        return false;
    if (t->rows < 2 || t->columns < 2)
        return dy_fail(cx, "the test needs two categories of `%s` at least",
                       dy_table_name(pair, t->rows >= 2));
    t->cells = t->rows * t->columns;
    t->freedom = (t->rows - 1) * (t->columns - 1);
    if (t->cells > MOST_CELLS)
        return dy_fail(cx, "the test takes at most %d cells, but there are %zu", MOST_CELLS,
                       t->cells);
    for (size_t row = 0; row < domain->design->sample_rows; row++)
        cells[row] = cells[row] * (int32_t)t->columns + columns[row];
    t->row_sums = dy_alloc_zero(cx, t->rows, sizeof(double));
    t->column_sums = dy_alloc_zero(cx, t->columns, sizeof(double));
    if (dy_failed(cx) ||
        !dy_estimate_totals(cx, domain, function, &(dy_measure){.codes = cells, .levels = t->cells},
                            1, true, &t->found))
        return false;
    for (size_t cell = 0; cell < t->cells; cell++) {
        t->row_sums[cell / t->columns] += t->found.estimates[cell];
        t->column_sums[cell % t->columns] += t->found.estimates[cell];
        t->sum += t->found.estimates[cell];
    }
    return true;
}

static double expected(const two_way *t, size_t cell) {
    return t->row_sums[cell / t->columns] * t->column_sums[cell % t->columns] / t->sum;
}

/* The cell that stands for a degree of freedom: one outside the first row and column. */
static size_t free_cell(const two_way *t, size_t k) {
    return (1 + k / (t->columns - 1)) * t->columns + 1 + k % (t->columns - 1);
}

/* The matrix whose eigenvalues are the design effects of the interaction, each divided by the
 * number of rows (Rao and Scott, 1984). */
static double *design_effects(dy_context *cx, const two_way *t) {
    size_t count = t->freedom;
    double *contrasts = dy_alloc_zero(cx, count * t->cells, sizeof *contrasts);
    double *scaled = dy_alloc_zero(cx, count * t->cells, sizeof *scaled);
    if (!contrasts || !scaled)
        return NULL;
    for (size_t k = 0; k < count; k++) {
        size_t cell = free_cell(t, k), column = cell % t->columns;
        const size_t corners[] = {0, column, cell, cell - column};
        for (size_t i = 0; i < DY_COUNT(corners); i++) {
            double share = t->found.estimates[corners[i]], sign = i % 2 ? -1 : 1;
            contrasts[k * t->cells + corners[i]] = sign;
            scaled[k * t->cells + corners[i]] = share > 0 ? sign / share : 0;
        }
    }
    double *simple = times_transposed(cx, scaled, count, contrasts, count, t->cells);
    double *effects = combined_covariance(cx, scaled, count, t->found.variances, t->cells);
    return simple && effects && solve(cx, simple, count, effects, count) ? effects : NULL;
}

static bool rao_scott(dy_context *cx, const two_way *t, double rows, double freedom,
                      bool second_order, dy_test *test) {
    const double *effects = design_effects(cx, t);
    if (!effects)
        return false;
    double pearson = 0, trace = 0, squares = 0;
    for (size_t cell = 0; cell < t->cells; cell++)
        pearson += pow(t->found.estimates[cell] - expected(t, cell), 2) / expected(t, cell);
    for (size_t i = 0; i < t->freedom; i++) {
        trace += effects[i * t->freedom + i];
        for (size_t j = 0; j < t->freedom; j++)
            squares += effects[i * t->freedom + j] * effects[j * t->freedom + i];
    }
    if (second_order) {
        double numerator = trace * trace / squares;
        *test = f_test("Rao-Scott test of independence", pearson / trace, numerator,
                       numerator * freedom);
        return true;
    }
    *test = dy_test_of("Rao-Scott test of independence, first order", "X-squared", rows * pearson);
    test->freedom = (double)t->freedom;
    test->p_value =
        dy_chi_squared_probability(pearson / trace * test->freedom, test->freedom, true);
    return true;
}

/* Of the differences between the cells' totals and those that independence would give. */
static bool wald(dy_context *cx, const two_way *t, double freedom, bool adjusted, dy_test *test) {
    double *differences = dy_alloc(cx, t->freedom, sizeof *differences);
    double *slopes = dy_alloc(cx, t->freedom * t->cells, sizeof *slopes);
    if (!differences || !slopes)
        return false;
    for (size_t k = 0; k < t->freedom; k++) {
        size_t own = free_cell(t, k), row = own / t->columns, column = own % t->columns;
        differences[k] = t->found.estimates[own] - expected(t, own);
        for (size_t cell = 0; cell < t->cells; cell++)
            slopes[k * t->cells + cell] =
                (cell == own) +
                (expected(t, own) - (cell / t->columns == row) * t->column_sums[column] -
                 (cell % t->columns == column) * t->row_sums[row]) /
                    t->sum;
    }
    double count = (double)t->freedom, denominator = adjusted ? freedom - count + 1 : freedom;
    double statistic = wald_statistic(
        cx, differences, combined_covariance(cx, slopes, t->freedom, t->found.variances, t->cells),
        t->freedom);
    *test = f_test(adjusted ? "Adjusted Wald test of independence" : "Wald test of independence",
                   statistic / count * denominator / freedom, count, denominator);
    return !dy_failed(cx);
}

bool dy_survey_independence(dy_context *cx, const dy_domains *all, const dy_table *pair,
                            dy_independence_statistic statistic, dy_test *test) {
    const dy_domains *complete = dy_complete_domains(cx, all, pair);
    const double *freedom = dy_domain_freedom(cx, all);
    two_way t = {0};
    if (!complete || !freedom ||
        !tabulate(cx, complete, pair, statistic >= DY_WALD ? DY_OF_TOTAL : DY_OF_MEAN, &t))
        return false;
    if (statistic >= DY_WALD)
        return wald(cx, &t, *freedom, statistic == DY_ADJUSTED_WALD, test);
    return rao_scott(cx, &t, dy_rows_counted(all, 0), *freedom, statistic == DY_RAO_SCOTT_F, test);
}

typedef struct {
    size_t count;
    double freedom; /* of the design, in the rows that are used */
    dy_domain_estimates found;
} category_means;

static bool find_means(dy_context *cx, const dy_domains *all, const dy_table *columns,
                       category_means *means) {
    const dy_column *outcome = columns->columns[0];
    if (!dy_type_is_numeric(outcome->type) && outcome->type != DY_LOGICAL)
        return dy_fail(cx, "the test needs numbers, but `%s` is %s", dy_table_name(columns, 0),
                       dy_type_name(outcome->type));
    const dy_domains *domains = dy_complete_domains(cx, all, columns);
    const double *freedom = dy_model_freedom(cx, all, domains);
    if (!freedom)
        return false;
    *means = (category_means){1, .freedom = *freedom};
    if (columns->count > 1) {
        int32_t *codes = number_categories(cx, domains, columns->columns[1], &means->count);
        if (!codes)
            return false;
        if (means->count < 2 || means->count > MOST_CELLS)
            return dy_fail(cx, "the test cannot compare %zu categories of `%s`", means->count,
                           dy_table_name(columns, 1));
        for (size_t row = 0; row < all->design->sample_rows; row++)
            codes[row] = domains->domain_of[row] < 0 ? -1 : codes[row];
        domains = dy_other_domains(cx, domains, means->count, codes);
    }
    dy_measure measure = {.values = dy_sample_numbers(cx, all->design, outcome)};
    return !dy_failed(cx) &&
           dy_estimate_totals(cx, domains, DY_OF_MEAN, &measure, 1, true, &means->found);
}

bool dy_survey_t_test(dy_context *cx, const dy_domains *all, const dy_table *columns, double level,
                      dy_test *test) {
    category_means means;
    if (!find_means(cx, all, columns, &means))
        return false;
    if (means.count > 2)
        return dy_fail(cx, "a t test compares two categories, but `%s` has %zu",
                       dy_table_name(columns, 1), means.count);
    const double *mean = means.found.estimates, *v = means.found.variances;
    bool two = means.count == 2;
    *test =
        dy_t_test_of(two ? "Design-based t-test" : "Design-based one-sample t-test",
                     two ? mean[1] - mean[0] : mean[0], sqrt(two ? v[0] + v[3] - 2 * v[1] : v[0]),
                     means.freedom - 1, (dy_hypothesis){.level = level});
    test->estimated = two ? "difference in means, second less first" : "mean";
    return true;
}

bool dy_survey_means_test(dy_context *cx, const dy_domains *all, const dy_table *pair,
                          dy_test *test) {
    category_means means;
    if (!find_means(cx, all, pair, &means))
        return false;
    size_t count = means.count - 1;
    double *contrasts = dy_alloc_zero(cx, count * means.count, sizeof *contrasts);
    double *differences = dy_alloc(cx, count, sizeof *differences);
    if (!contrasts || !differences)
        return false;
    for (size_t k = 0; k < count; k++) {
        contrasts[k * means.count] = -1;
        contrasts[k * means.count + k + 1] = 1;
        differences[k] = means.found.estimates[k + 1] - means.found.estimates[0];
    }
    double statistic = wald_statistic(
        cx, differences,
        combined_covariance(cx, contrasts, count, means.found.variances, means.count), count);
    *test = f_test("Wald test of equal means", statistic / (double)count, (double)count,
                   means.freedom - (double)count);
    return !dy_failed(cx);
}
