/* Moments as descr and qsu both show them. */
#ifndef DY_SUMMARY_MOMENT_CELLS_H
#define DY_SUMMARY_MOMENT_CELLS_H

#include "core/report/display.h"
#include "core/stats/moments.h"

/* One group or panel part of a variable, whose others decide with it how numbers are shortened. */
typedef struct {
    const dy_moments *own;
    dy_value_range range;
    const dy_display_options *options;
    bool computed; /* the caller sets it for values that are not data, such as units' means */
} dy_moments_row;

/* Of moments[at], which is one of the `count` that the variable has. */
dy_moments_row dy_moments_row_of(const dy_moments *moments, size_t count, size_t at,
                                 const dy_display_options *options);

typedef enum { DY_MEAN, DY_SD, DY_MIN, DY_MAX, DY_SKEWNESS, DY_KURTOSIS } dy_moment;

const char *dy_moment_heading(dy_moment which);
dy_cell dy_moment_cell(dy_context *cx, dy_moments_row row, dy_moment which);

#endif
