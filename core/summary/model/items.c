#include "core/summary/model/items.h"

#include "core/model/predict.h"

const dy_value *dy_model_items(dy_context *cx, const dy_value *value) {
    static const char *const names[] = {"coefficients", "residuals", "fitted.values",
                                        "df.residual"};
    const dy_model *model = dy_detail(value, &dy_model_result);
    if (!model)
        return NULL;
    const dy_estimates *estimates = &model->estimates;
    /* As in R, those of a generalised model are its working residuals. */
    bool generalised = model->kind == DY_MODEL_GLM || model->kind == DY_MODEL_SURVEY;
    const dy_value *items[] = {
        dy_value_of_named(cx, dy_column_of_doubles(cx, estimates->values, estimates->names->length),
                          estimates->names),
        dy_value_of_column(
            cx, dy_residuals(cx, model, generalised ? DY_RESIDUAL_WORKING : DY_RESIDUAL_RESPONSE)),
        dy_value_of_column(cx, dy_model_means(cx, model, model->linear)),
        dy_value_of_double(cx, model->measures.residual_freedom)};
    return dy_value_of_list(cx, items, DY_COUNT(items),
                            dy_column_of_strings(cx, names, DY_COUNT(names)));
}
