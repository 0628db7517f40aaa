/* Models as results: one by itself, its summary, and several side by side. */
#ifndef DY_SUMMARY_MODEL_MODEL_H
#define DY_SUMMARY_MODEL_MODEL_H

#include "core/model/model.h"
#include "core/report/layout.h"

/* A model's table form has a row for each term. Its summary is shown like it, but is a list, so
 * that `$` and get_elem() reach its parts as they do in R. */
extern const dy_result_type dy_model_result, dy_model_summary_result, dy_comparison_result;

/* NULL for NULL. */
const dy_value *dy_value_of_model(dy_context *cx, const dy_model *model);
const dy_value *dy_summary_of_model(dy_context *cx, const dy_value *value);

/* The model behind either; NULL for any other value. */
static inline const dy_model *dy_model_of(const dy_value *value) {
    const dy_model *model = dy_detail(value, &dy_model_result);
    return model ? model : dy_detail(value, &dy_model_summary_result);
}

/* The table form, with intervals at that level. With `ratios`, the estimates and the ends of their
 * intervals are exponentiated. */
dy_table *dy_model_form(dy_context *cx, const dy_model *model, double level, bool ratios);
/* One row, with the measures of fit that apply. */
dy_table *dy_glance(dy_context *cx, const dy_model *model);

typedef struct {
    int digits; /* significant ones, of a row's largest number */
    bool ratios;
} dy_comparison_options;

/* A list of models side by side. Its table form holds the text that is shown. */
const dy_value *dy_compare_models(dy_context *cx, const dy_value *models,
                                  dy_comparison_options options);

#endif
