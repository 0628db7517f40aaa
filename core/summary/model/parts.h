/* What the layouts of one model and of several share. */
#ifndef DY_SUMMARY_MODEL_PARTS_H
#define DY_SUMMARY_MODEL_PARTS_H

#include "core/summary/model/model.h"

/* A term by its label, or by its name where codes are asked for. */
dy_cell dy_term_cell(dy_context *cx, const dy_model *model, size_t term, const dy_section *section);
/* The decimals that show so many digits of an estimate, or one fewer of its standard error. */
int dy_estimate_decimals(dy_inference of, int digits);
/* "***" below 0.001, down to "." below 0.1; "!" for an estimate that is not sound. */
const char *dy_stars(const dy_model *model, size_t term, double p_value);

/* A plot of a model's 95% intervals on one scale, which holds zero. The intercept and estimates
 * that are not sound are left out, as they would dwarf the others. */
typedef struct {
    double low, high;
} dy_plot_scale;

dy_plot_scale dy_scale_of_intervals(const dy_model *model);
/* For DY_NO_COLUMN, only the line at zero. */
dy_cell dy_interval_cell(dy_context *cx, const dy_model *model, size_t term, dy_plot_scale scale,
                         size_t width, bool ascii);

/* "id, year", with the numbers of their groups if asked; "" for NULL. */
const char *dy_groupings_text(dy_context *cx, const dy_groupings *all, bool counts);
/* Each line starts with `lead`. Warnings go above the estimates, where they cannot be missed; the
 * references and the rows left out go below. */
bool dy_add_model_warnings(dy_context *cx, dy_report *report, const dy_model *model,
                           const char *lead);
bool dy_add_model_notes(dy_context *cx, dy_report *report, const dy_model *model, const char *lead);

#endif
