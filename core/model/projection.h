/* The residuals of columns after a regression on factors and numbers, as fhdwithin gives them. */
#ifndef DY_MODEL_PROJECTION_H
#define DY_MODEL_PROJECTION_H

#include "core/model/frame.h"

/* The residuals of each response, or its fitted values. There is always an intercept. A term of
 * categories gives each of their groups a level, and one with numbers too gives each a slope. Both
 * results are missing in a level that has no weight. */
dy_table *dy_project(dy_context *cx, const dy_model_frame *frame, bool fitted);

#endif
