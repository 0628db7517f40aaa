#include "core/survey/overview.h"

#include "core/survey/calibration.h"
#include "core/survey/domains.h"

#include <math.h>

typedef struct {
    double sum, squares, lowest, highest;
} weight_sums;

static weight_sums sum_weights(const dy_design *design, const double *weights) {
    weight_sums sums = {.lowest = NAN, .highest = NAN};
    for (size_t row = 0; row < design->rows; row++) {
        double weight = weights[dy_design_place(design, row)];
        if (weight != 0)
            sums = (weight_sums){sums.sum + weight, sums.squares + weight * weight,
                                 fmin(sums.lowest, weight), fmax(sums.highest, weight)};
    }
    return sums;
}

/* Kish's: the number of equal weights that would be as precise. */
static double effective_size(weight_sums sums) {
    return sums.sum * sums.sum / sums.squares;
}

const dy_table *dy_describe_design(dy_context *cx, const dy_design *design) {
    const dy_domains *domains = dy_domains_new(cx, design, NULL, DY_LONELY_FAIL);
    const double *freedom = dy_domain_freedom(cx, domains);
    dy_table *table = dy_table_new(cx, 1);
    if (!freedom || !table)
        return NULL;
    const dy_survey_sample *sample = design->sample;
    dy_domain_counts counts = dy_count_domain(domains, 0);
    weight_sums sums = sum_weights(design, sample->weights);
    double effective = effective_size(sums), cases = (double)counts.cases;
    double unless_replicates = design->parts[DY_DESIGN_REPLICATES] ? NAN : 1;
    double if_raked = sample->adjustment.iterations > 0 ? 1 : NAN;
    const struct {
        const char *name;
        dy_type type;
        double value;
    } fields[] = {
        {"n", DY_INTEGER, cases},
        {"sample.n", DY_INTEGER, (double)sample->rows},
        {"strata", DY_INTEGER, (double)counts.strata * unless_replicates},
        {"clusters", DY_INTEGER, (double)counts.clusters * unless_replicates},
        {"lonely", DY_INTEGER, (double)counts.lonely * unless_replicates},
        {"replicates", DY_INTEGER, (double)sample->replicates.count},
        {"df", DY_DOUBLE, *freedom},
        {"population", DY_DOUBLE, sums.sum},
        {"weight.min", DY_DOUBLE, sums.lowest},
        {"weight.max", DY_DOUBLE, sums.highest},
        {"weight.cv", DY_DOUBLE, cases > 0 ? sqrt(fmax(cases / effective - 1, 0)) : NAN},
        {"effective.n", DY_DOUBLE, effective},
        {"effective.n.before", DY_DOUBLE,
         effective_size(sum_weights(design, sample->first_weights))},
        {"iterations", DY_INTEGER, (double)sample->adjustment.iterations * if_raked},
        {"converged", DY_LOGICAL, sample->adjustment.converged * if_raked},
        {"largest.gap", DY_DOUBLE, dy_largest_gap(cx, sample).share},
        {"trimmed", DY_INTEGER, (double)sample->adjustment.trimmed},
    };
    for (size_t i = 0; i < DY_COUNT(fields); i++) {
        double value = fields[i].value;
        dy_table_add(
            cx, table, fields[i].name,
            fields[i].type == DY_DOUBLE
                ? dy_column_of_doubles(cx, &value, 1)
                : dy_column_of_integers(cx, fields[i].type,
                                        &(int64_t){isnan(value) ? DY_MISSING : (int64_t)value}, 1));
    }
    return dy_failed(cx) ? NULL : table;
}
