/* Raking scales all rows of a joint cell alike, so it runs on the totals of those cells. */
#include "core/survey/calibration.h"

#include "core/survey/domains.h"
#include "core/survey/replicates.h"
#include "core/survey/targets.h"

#include <math.h>

typedef struct {
    const dy_survey_sample *before;
    const dy_calibration *calibration;
    const dy_margin_totals *targets;
    size_t iterations;
} raking;

/* Weights as they are being fitted. */
typedef struct {
    const double *weights; /* by row, at the start */
    double *totals;        /* of those, by joint cell */
    double *factors;       /* by joint cell */
} fitting;

static bool start_fitting(dy_context *cx, const raking *job, const double *weights, fitting *fit) {
    const dy_calibration *calibration = job->calibration;
    *fit = (fitting){weights, dy_alloc_zero(cx, calibration->joint_cells, sizeof(double)),
                     dy_alloc(cx, calibration->joint_cells, sizeof(double))};
    if (!fit->totals || !fit->factors)
        return false;
    for (size_t row = 0; row < job->before->rows; row++)
        if (calibration->joint_cell_of[row] >= 0)
            fit->totals[calibration->joint_cell_of[row]] += weights[row];
    for (size_t joint = 0; joint < calibration->joint_cells; joint++)
        fit->factors[joint] = 1;
    return true;
}

static bool fit_margin(dy_context *cx, const raking *job, size_t m, const fitting *fit) {
    const dy_margin *margin = &job->calibration->margins[m];
    size_t joint_cells = job->calibration->joint_cells;
    double *sums = dy_alloc_zero(cx, margin->cells, sizeof *sums);
    if (!sums || !dy_proceed(cx))
        return false;
    for (size_t joint = 0; joint < joint_cells; joint++)
        sums[margin->cell_of[joint]] += fit->totals[joint] * fit->factors[joint];
    for (size_t joint = 0; joint < joint_cells; joint++) {
        size_t cell = (size_t)margin->cell_of[joint];
        if (!(sums[cell] > 0))
            return dy_fail(cx,
                           "a replicate gives the rows with %s no weight; merge the category "
                           "with another",
                           dy_cell_name(cx, job->targets[m].keys, cell));
        fit->factors[joint] *= job->targets[m].totals[cell] / sums[cell];
    }
    dy_drop(cx, sums);
    return true;
}

/* Rows that are not in the table get none. */
static double *fitted_weights(dy_context *cx, const raking *job, const double *weights,
                              const double *factors) {
    const int32_t *joint_cell_of = job->calibration->joint_cell_of;
    double *fitted = dy_alloc(cx, job->before->rows, sizeof *fitted);
    for (size_t row = 0; fitted && row < job->before->rows; row++)
        fitted[row] = joint_cell_of[row] < 0 ? 0 : weights[row] * factors[joint_cell_of[row]];
    return fitted;
}

/* Fits the full sample's weights, and leaves each margin those that it had in the last round. */
static bool fit_sample(dy_context *cx, raking *job, const dy_calibration_options *options,
                       dy_margin *margins, dy_survey_sample *sample) {
    size_t cells = job->calibration->joint_cells, count = job->calibration->count;
    double *after = dy_alloc(cx, count * cells, sizeof *after), size = 0;
    fitting fit;
    if (!after || !start_fitting(cx, job, job->before->weights, &fit))
        return false;
    double *last = after + (count - 1) * cells;
    for (size_t joint = 0; joint < cells; joint++) {
        size += fit.totals[joint];
        last[joint] = 1;
    }
    double epsilon = options->epsilon < 1 ? options->epsilon * size : options->epsilon;
    bool converged = false;
    for (; !converged && job->iterations < options->most_iterations; job->iterations++)
        for (size_t m = 0; m < count; m++) {
            if (!fit_margin(cx, job, m, &fit))
                return false;
            converged = m + 1 == count;
            for (size_t joint = 0; converged && joint < cells; joint++)
                converged = fabs(fit.factors[joint] - last[joint]) * fit.totals[joint] < epsilon;
            memcpy(after + m * cells, fit.factors, cells * sizeof *after);
        }
    for (size_t m = 0; m < count; m++)
        margins[m].weights =
            dy_sample_keep(cx, sample, fitted_weights(cx, job, fit.weights, after + m * cells));
    sample->weights = margins[count - 1].weights;
    sample->adjustment =
        (dy_adjustment){.iterations = options->rake ? job->iterations : 0, .converged = converged};
    return !dy_failed(cx);
}

static const dy_column *fit_replicate(dy_context *cx, const raking *job, size_t replicate) {
    size_t rows = job->before->rows, count = job->calibration->count;
    double *buffer = dy_alloc(cx, rows, sizeof *buffer);
    fitting fit;
    if (!buffer ||
        !start_fitting(cx, job, dy_read_replicate(job->before, replicate, 0, rows, buffer), &fit))
        return NULL;
    for (size_t step = 0; step < job->iterations * count; step++)
        if (!fit_margin(cx, job, step % count, &fit))
            return NULL;
    double *fitted = fitted_weights(cx, job, fit.weights, fit.factors);
    return fitted ? dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, rows, fitted) : NULL;
}

static bool fit_replicates(dy_context *cx, const raking *job, dy_survey_sample *sample) {
    const dy_column **columns = dy_alloc(cx, sample->replicates.count, sizeof *columns);
    for (size_t r = 0; columns && r < sample->replicates.count; r++) {
        dy_scope scope = dy_scope_open(cx);
        if (!(columns[r] = dy_scope_return(cx, scope, fit_replicate(cx, job, r))))
            return false;
    }
    return columns && dy_set_replicates(cx, sample, columns);
}

/* Finds the joint cells, and which cell of each margin they lie in. */
static bool cross_margins(dy_context *cx, const dy_design *design,
                          const dy_margin_request *requests, dy_survey_sample *sample,
                          dy_calibration *calibration, dy_margin *margins) {
    dy_table *keys = dy_table_new(cx, design->rows);
    for (size_t m = 0; keys && m < calibration->count; m++)
        if (!dy_table_add_all(cx, keys, requests[m].keys))
            return false;
    const dy_groups *groups = keys ? dy_group(cx, keys, DY_GROUPS_SORTED) : NULL;
    const dy_domains *joint = groups ? dy_domains_new(cx, design, groups, DY_LONELY_FAIL) : NULL;
    if (!joint)
        return false;
    calibration->joint_cells = joint->count;
    calibration->joint_cell_of = dy_sample_keep(cx, sample, joint->domain_of);
    for (size_t m = 0; m < calibration->count; m++) {
        const dy_margin_totals *target = &sample->targets[m];
        int32_t *cell_of = dy_sample_keep(cx, sample, dy_alloc(cx, joint->count, sizeof *cell_of));
        for (size_t j = 0; cell_of && j < joint->count; j++)
            cell_of[j] = target->cell_of[joint->rows[joint->starts[j]]];
        margins[m] = (dy_margin){.cells = target->keys->rows, .cell_of = cell_of};
    }
    return !dy_failed(cx);
}

dy_target_gap dy_largest_gap(dy_context *cx, const dy_survey_sample *sample) {
    dy_target_gap gap = {NAN, ""};
    for (const dy_margin_totals *t = sample->targets;
         t && t < sample->targets + sample->target_count; t++) {
        double *sums = dy_alloc_zero(cx, t->keys->rows, sizeof *sums);
        for (size_t row = 0; sums && row < sample->rows; row++)
            if (t->cell_of[row] >= 0)
                sums[t->cell_of[row]] += sample->weights[row];
        for (size_t cell = 0; sums && cell < t->keys->rows; cell++) {
            double share = fabs(sums[cell] / t->totals[cell] - 1);
            if (!(share <= gap.share))
                gap = (dy_target_gap){share, dy_cell_name(cx, t->keys, cell)};
        }
    }
    return gap;
}

static double target_size(const dy_margin_totals *target) {
    double size = 0;
    for (size_t cell = 0; cell < target->keys->rows; cell++)
        size += target->totals[cell];
    return size;
}

static void warn_of_misses(dy_context *cx, const dy_survey_sample *sample) {
    const dy_margin_totals *last = &sample->targets[sample->target_count - 1];
    for (const dy_margin_totals *target = sample->targets; target < last; target++)
        if (fabs(target_size(target) / target_size(last) - 1) > 1e-6) {
            dy_warn(cx,
                    "the totals add up to %.10g for `%s` but to %.10g for `%s`, so both cannot "
                    "be met; scale them to one population",
                    target_size(target), dy_table_name(target->keys, 0), target_size(last),
                    dy_table_name(last->keys, 0));
            break;
        }
    dy_target_gap gap = dy_largest_gap(cx, sample);
    if (!sample->adjustment.converged || gap.share > 0.01)
        dy_warn(cx,
                "raking did not converge in %zu iterations: %s is %.2g%% off its total; raise "
                "maxit or lower epsilon in `control`, or merge small categories",
                sample->adjustment.iterations, gap.cell, 100 * gap.share);
}

static const dy_design *calibrate(dy_context *cx, const dy_design *design,
                                  const dy_margin_request *requests, size_t count,
                                  const dy_calibration_options *options) {
    dy_survey_sample *sample;
    dy_design *result = dy_design_derive(cx, design, &sample);
    if (!result)
        return NULL;
    dy_margin_totals *targets = dy_sample_keep(cx, sample, dy_alloc(cx, count, sizeof *targets));
    dy_margin *margins = dy_sample_keep(cx, sample, dy_alloc(cx, count, sizeof *margins));
    dy_calibration *calibration = dy_sample_keep(cx, sample, dy_alloc(cx, 1, sizeof *calibration));
    if (!targets || !margins || !calibration)
        return NULL;
    for (size_t m = 0; m < count; m++)
        if (!dy_match_target(cx, design, sample, &requests[m], options->partial, &targets[m]))
            return NULL;
    sample->targets = targets;
    sample->target_count = count;
    *calibration = (dy_calibration){sample->calibration, margins, count, .raked = options->rake};
    raking job = {design->sample, calibration, .targets = targets};
    if (!cross_margins(cx, design, requests, sample, calibration, margins) ||
        !fit_sample(cx, &job, options, margins, sample))
        return NULL;
    if (sample->replicates.count == 0)
        sample->calibration = calibration;
    else if (!fit_replicates(cx, &job, sample))
        return NULL;
    if (options->rake)
        warn_of_misses(cx, sample);
    result->adjusted = sample->weights;
    return dy_failed(cx) ? NULL : result;
}

const dy_design *dy_calibrate(dy_context *cx, const dy_design *design,
                              const dy_margin_request *margins, size_t count,
                              const dy_calibration_options *options) {
    if (design->rows == 0)
        return dy_fail_null(cx, "there are no rows to calibrate");
    dy_scope scope = dy_scope_open(cx);
    return dy_scope_return(cx, scope, calibrate(cx, design, margins, count, options));
}
