/* The standard errors of a generalised linear model under a survey design. */
#ifndef DY_SURVEY_REGRESSION_H
#define DY_SURVEY_REGRESSION_H

#include "core/model/model.h"
#include "core/survey/domains.h"

/* Fits a frame that was made from the design's table, with the design's weights in any scale. */
dy_model *dy_survey_model(dy_context *cx, const dy_design *design, dy_lonely_rule rule,
                          const dy_model_frame *frame, dy_family family);

#endif
