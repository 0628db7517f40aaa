/* A row's residual is its score less, for each margin, its weight times the effect of its cell.
 * Only the effects are kept, and they are fitted on sums by joint cell. */
#include "core/survey/residuals.h"

/* The margins of a raking are swept so often, as in R's survey. */
enum { RAKING_SWEEPS = 10 };

typedef struct {
    const dy_calibration *calibration;
    dy_scores before; /* the scores, or their residuals from the calibrations before this one */
    double **effects; /* for each margin: by cell, then by score */
} residual_source;

typedef struct {
    const dy_scores *scores;
    const int32_t *domain_of;
    int32_t domain;
} domain_source;

static void add_within_domain(const void *source, const int32_t *rows, size_t count,
                              double *totals) {
    const domain_source *within = source;
    for (size_t i = 0; i < count; i++)
        if (within->domain_of[rows[i]] == within->domain)
            within->scores->add(within->scores->source, rows + i, 1, totals);
}

static void add_residuals(const void *source, const int32_t *rows, size_t count, double *totals) {
    const residual_source *fit = source;
    const dy_calibration *calibration = fit->calibration;
    size_t width = fit->before.width;
    fit->before.add(fit->before.source, rows, count, totals);
    for (size_t m = 0; m < calibration->count; m++) {
        const dy_margin *margin = &calibration->margins[m];
        for (size_t i = 0; i < count; i++) {
            int32_t joint = calibration->joint_cell_of[rows[i]];
            if (joint < 0)
                continue;
            const double *effects = fit->effects[m] + (size_t)margin->cell_of[joint] * width;
            for (size_t k = 0; k < width; k++)
                totals[k] -= margin->weights[rows[i]] * effects[k];
        }
    }
}

/* For each joint cell and margin: the sum of the scores, and then of each margin's weights. In a
 * raking every row counts alike in these, and otherwise by its weight. */
static double *sum_joint_cells(dy_context *cx, const residual_source *fit, size_t rows) {
    const dy_calibration *calibration = fit->calibration;
    const dy_margin *margins = calibration->margins;
    size_t width = fit->before.width, count = calibration->count, stride = width + count;
    double *sums = dy_alloc_zero(cx, calibration->joint_cells * count * stride, sizeof *sums);
    double *values = dy_alloc(cx, stride, sizeof *values);
    if (!sums || !values || !dy_proceed(cx))
        return NULL;
    for (int32_t row = 0; row < (int32_t)rows; row++) {
        int32_t joint = calibration->joint_cell_of[row];
        if (joint < 0 || margins[0].weights[row] == 0)
            continue;
        memset(values, 0, width * sizeof *values);
        fit->before.add(fit->before.source, &row, 1, values);
        for (size_t m = 0; m < count; m++)
            values[width + m] = margins[m].weights[row];
        for (size_t m = 0; m < count; m++) {
            double factor = calibration->raked ? 1 / margins[m].weights[row] : 1;
            for (size_t k = 0; k < stride; k++)
                sums[((size_t)joint * count + m) * stride + k] += factor * values[k];
        }
    }
    return sums;
}

/* Sets one margin's effects so that the residuals of each of its cells cancel. */
static bool sweep_margin(dy_context *cx, const residual_source *fit, const double *sums, size_t m) {
    const dy_calibration *calibration = fit->calibration;
    const dy_margin *margins = calibration->margins;
    size_t width = fit->before.width, count = calibration->count;
    double *sizes = dy_alloc_zero(cx, margins[m].cells, sizeof *sizes), *effects = fit->effects[m];
    if (!sizes || !dy_proceed(cx))
        return false;
    memset(effects, 0, margins[m].cells * width * sizeof *effects);
    for (size_t joint = 0; joint < calibration->joint_cells; joint++) {
        const double *own = sums + (joint * count + m) * (width + count);
        size_t cell = (size_t)margins[m].cell_of[joint];
        sizes[cell] += own[width + m];
        for (size_t k = 0; k < width; k++) {
            double rest = own[k];
            for (size_t other = 0; other < count; other++)
                if (other != m)
                    rest -= own[width + other] *
                            fit->effects[other][(size_t)margins[other].cell_of[joint] * width + k];
            effects[cell * width + k] += rest;
        }
    }
    for (size_t i = 0; i < margins[m].cells * width; i++)
        effects[i] = sizes[i / width] > 0 ? effects[i] / sizes[i / width] : 0;
    return true;
}

/* Replaces the scores by their residuals from a calibration and all before it. */
static bool take_out(dy_context *cx, const dy_calibration *calibration, size_t rows,
                     dy_scores *scores) {
    if (calibration->earlier && !take_out(cx, calibration->earlier, rows, scores))
        return false;
    residual_source *fit = dy_alloc(cx, 1, sizeof *fit);
    double **effects = dy_alloc(cx, calibration->count, sizeof *effects);
    if (!fit || !effects)
        return false;
    *fit = (residual_source){calibration, *scores, effects};
    for (size_t m = 0; m < calibration->count; m++)
        if (!(effects[m] =
                  dy_alloc_zero(cx, calibration->margins[m].cells * scores->width, sizeof(double))))
            return false;
    const double *sums = sum_joint_cells(cx, fit, rows);
    size_t sweeps = calibration->count > 1 ? RAKING_SWEEPS : 1;
    for (size_t i = 0; sums && i < sweeps * calibration->count; i++)
        if (!sweep_margin(cx, fit, sums, i % calibration->count))
            return false;
    *scores = (dy_scores){scores->width, add_residuals, fit};
    return sums != NULL;
}

bool dy_residual_scores(dy_context *cx, const dy_domains *domains, size_t domain,
                        const dy_scores *scores, dy_scores *residuals) {
    const dy_survey_sample *sample = domains->design->sample;
    domain_source *within = dy_alloc(cx, 1, sizeof *within);
    if (!within)
        return false;
    *within = (domain_source){scores, domains->domain_of, (int32_t)domain};
    *residuals = (dy_scores){scores->width, add_within_domain, within};
    return take_out(cx, sample->calibration, sample->rows, residuals);
}
