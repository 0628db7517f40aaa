/* Adjusting a design's weights: to known totals, or to bounds. Only the rows that the table has are
 * adjusted, and their replicate weights with them. */
#ifndef DY_SURVEY_CALIBRATION_H
#define DY_SURVEY_CALIBRATION_H

#include "core/survey/sample.h"

typedef struct {
    const dy_table *keys;       /* with the table's rows */
    const dy_table *population; /* the keys under the same names, and one column of totals */
} dy_margin_request;

/* A margin's totals, matched to the cells that the sample has. */
typedef struct dy_margin_totals {
    const dy_table *keys; /* a row for each cell */
    const double *totals;
    const int32_t *cell_of; /* by row; -1 for one that was not in the table */
} dy_margin_totals;

typedef struct {
    bool rake;    /* otherwise there is one margin, which is fitted once */
    bool partial; /* a category that the sample lacks is passed over */
    size_t most_iterations;
    /* It ends once no joint cell's total changes by this much; below 1, by this share of all. */
    double epsilon;
} dy_calibration_options;

const dy_design *dy_calibrate(dy_context *cx, const dy_design *design,
                              const dy_margin_request *margins, size_t count,
                              const dy_calibration_options *options);

/* The cell whose weights are now farthest from the total of the last calibration. */
typedef struct {
    double share; /* of that total; NaN without a calibration */
    const char *cell;
} dy_target_gap;

dy_target_gap dy_largest_gap(dy_context *cx, const dy_survey_sample *sample);

/* Brings weights within bounds, and shares what that takes away equally among the other rows. As
 * this may push them out in turn, `strict` repeats it. */
const dy_design *dy_trim_weights(dy_context *cx, const dy_design *design, double lower,
                                 double upper, bool strict);

#endif
