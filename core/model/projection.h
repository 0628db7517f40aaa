/* Linear models with factors and numbers: their complete rows, and their residuals. */
#ifndef DY_MODEL_PROJECTION_H
#define DY_MODEL_PROJECTION_H

#include "core/table/table.h"

/* Keys alone give each of their groups a level, a number alone is a covariate, and both together
 * give each group a slope. */
typedef struct {
    const char *name;
    const dy_table *keys; /* perhaps without columns */
    const dy_column *number;
} dy_regressor;

typedef struct {
    const dy_regressor *terms;
    size_t count;
    const dy_column *weights; /* or NULL */
} dy_model;

/* The model and its responses on those rows alone where neither has a missing value. */
typedef struct {
    dy_model model;
    const dy_table *responses;
    const int32_t *rows; /* NULL when all were complete */
} dy_complete_cases;

/* An infinite value is an error that names its term and row. */
bool dy_find_complete_cases(dy_context *cx, const dy_model *model, const dy_table *responses,
                            dy_complete_cases *cases);
/* The residuals of each response, or its fitted values. There is always an intercept. Both are
 * missing in a level that has no weight. */
dy_table *dy_project(dy_context *cx, const dy_complete_cases *cases, bool fitted);

#endif
