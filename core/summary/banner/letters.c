/* Which of a banner's columns differ from which. docs/reports.md states the tests. */
#include "core/summary/banner/parts.h"

#include "core/model/probability.h"
#include "core/survey/totals.h"

#include <math.h>
#include <stdlib.h>

const char *dy_banner_letters(dy_context *cx, const dy_banner *banner, size_t column,
                              const dy_banner_figure *figure) {
    static const char alphabet[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const dy_banner_heading *heading = dy_heading_of_column(banner, column);
    if (!heading || !banner->options.letters)
        return "";
    uint64_t shown = figure ? figure->above : (uint64_t)1 << (column - heading->first);
    char letters[DY_MOST_LETTERS];
    size_t count = 0;
    for (size_t i = 0; i < heading->values->length; i++)
        if (shown >> i & 1)
            letters[count++] = alphabet[heading->first_letter + i];
    const char *text = count ? dy_copy_text(cx, letters, count) : NULL;
    return text ? text : "";
}

/* The categories of one heading that can be tested, among the rows that answered. */
typedef struct dy_banner_domains {
    const dy_domains *domains; /* NULL when fewer than two can */
    size_t domain_of[DY_MOST_LETTERS];
    double freedom;
} banner_domains;

static bool is_tested(const dy_banner *banner, const dy_banner_base *base) {
    return !dy_is_small_base(banner, base) && base->cases > 1;
}

const banner_domains *dy_make_banner_domains(dy_context *cx, const dy_banner_request *request,
                                             const dy_banner *banner, const dy_categories *by,
                                             const dy_column *answered) {
    banner_domains *all = dy_alloc_zero(cx, banner->heading_count, sizeof *all);
    for (size_t i = 0; all && i < banner->heading_count; i++) {
        dy_column *places = dy_column_new(cx, DY_INTEGER, DY_INT8, answered->length);
        for (size_t row = 0; places && row < places->length; row++) {
            bool counts = ((const int8_t *)answered->data)[row] && by[i].places[row] >= 0;
            ((int8_t *)places->data)[row] = (int8_t)(counts ? by[i].places[row] : INT8_MIN);
        }
        const dy_table *keys = dy_table_of(cx, "place", places);
        const dy_groups *groups = keys ? dy_group(cx, keys, DY_GROUPS_SORTED) : NULL;
        if (!groups)
            return NULL;
        size_t count = groups->count - (groups->count > 0 &&
                                        dy_is_missing(groups->keys->columns[0], groups->count - 1));
        if (count < 2)
            continue;
        for (size_t k = 0; k < count; k++)
            all[i].domain_of[dy_get_integer(groups->keys->columns[0], k)] = k;
        /* The last group, if it is of the rows that do not count, is left out. */
        const dy_domains *every = dy_domains_new(cx, request->design, groups, request->rule);
        const dy_domains *complete = every ? dy_complete_domains(cx, every, keys) : NULL;
        dy_domains *domains = complete ? dy_alloc(cx, 1, sizeof *domains) : NULL;
        if (!domains)
            return NULL;
        *domains = *complete;
        domains->count = count;
        const dy_domains *pooled = dy_pooled_domains(cx, domains);
        const double *freedom = pooled ? dy_domain_freedom(cx, pooled) : NULL;
        if (!freedom)
            return NULL;
        all[i].domains = domains;
        all[i].freedom = *freedom;
    }
    return all;
}

/* Two-sided. A difference without any error, or without degrees of freedom, cannot be judged. */
static double p_value(double difference, double variance, double freedom) {
    if (!(variance > 0 && freedom > 0))
        return 1;
    double statistic = -fabs(difference) / sqrt(variance);
    double tail = isinf(freedom) ? dy_normal_probability(statistic)
                                 : dy_student_probability(statistic, freedom);
    return isnan(tail) ? 1 : 2 * tail;
}

static double test_by_bases(const dy_banner_comparison *line, size_t a, size_t b) {
    const dy_banner_figure *x = &line->figures[a], *y = &line->figures[b];
    double m = line->bases[a].effective, n = line->bases[b].effective;
    if (!line->is_mean) {
        double pooled = (m * x->estimate + n * y->estimate) / (m + n);
        return p_value(x->estimate - y->estimate, pooled * (1 - pooled) * (1 / m + 1 / n),
                       INFINITY);
    }
    double u = x->variance / (m - 1), v = y->variance / (n - 1);
    return p_value(x->estimate - y->estimate, u + v,
                   (u + v) * (u + v) / (u * u / (m - 1) + v * v / (n - 1)));
}

static double test_by_design(const banner_domains *domains, const dy_domain_estimates *means,
                             size_t a, size_t b) {
    size_t i = domains->domain_of[a], j = domains->domain_of[b], count = domains->domains->count;
    const double *v = means->variances;
    return p_value(means->estimates[i] - means->estimates[j],
                   v[i * count + i] + v[j * count + j] - 2 * v[i * count + j], domains->freedom);
}

typedef struct {
    double p;
    size_t high, low; /* categories of the heading */
} pair;

static int compare_pairs(const void *a, const void *b) {
    double p = ((const pair *)a)->p, q = ((const pair *)b)->p;
    return (p > q) - (p < q);
}

static void mark_significant(const dy_banner_options *options, pair *pairs, size_t count,
                             dy_banner_figure *figures) {
    qsort(pairs, count, sizeof *pairs, compare_pairs);
    for (size_t i = 0; i < count; i++) {
        const size_t tests[] = {
            [DY_ADJUST_NONE] = 1, [DY_ADJUST_BONFERRONI] = count, [DY_ADJUST_HOLM] = count - i};
        if (pairs[i].p * (double)tests[options->adjustment] >= options->alpha)
            return;
        figures[pairs[i].high].above |= (uint64_t)1 << pairs[i].low;
    }
}

static bool compare_within(dy_context *cx, const dy_banner_comparison *line, size_t position,
                           const dy_measure *measure) {
    const dy_banner *banner = line->banner;
    size_t first = banner->headings[position].first,
           columns = banner->headings[position].values->length, count = 0;
    const banner_domains *domains = line->domains ? &line->domains[position] : NULL;
    pair pairs[DY_MOST_LETTERS * (DY_MOST_LETTERS - 1) / 2];
    dy_domain_estimates means;
    if (domains && !domains->domains)
        return true;
    if (domains && !dy_estimate_totals(cx, domains->domains, DY_OF_MEAN, measure, 1, true, &means))
        return false;
    for (size_t a = 0; a < columns; a++)
        for (size_t b = 0; b < a; b++) {
            if (!is_tested(banner, &line->bases[first + a]) ||
                !is_tested(banner, &line->bases[first + b]))
                continue;
            double p = domains ? test_by_design(domains, &means, a, b)
                               : test_by_bases(line, first + a, first + b);
            bool higher = line->figures[first + a].estimate > line->figures[first + b].estimate;
            pairs[count++] = (pair){p, higher ? a : b, higher ? b : a};
        }
    mark_significant(&banner->options, pairs, count, line->figures + first);
    return true;
}

bool dy_compare_columns(dy_context *cx, const dy_banner_comparison *line) {
    const dy_design *design = line->request->design;
    dy_measure measure = {0};
    if (design) {
        const dy_column *scores =
            dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, design->rows, (double *)line->scores);
        if (!scores || !(measure.values = dy_sample_numbers(cx, design, scores)))
            return false;
    }
    for (size_t i = 0; i < line->banner->heading_count; i++)
        if (!compare_within(cx, line, i, &measure))
            return false;
    return true;
}
