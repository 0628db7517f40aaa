/* Matching a population's totals to the categories of a sample. */
#ifndef DY_SURVEY_TARGETS_H
#define DY_SURVEY_TARGETS_H

#include "core/survey/calibration.h"

/* Categories match by their value labels or their codes. The sample keeps what the target holds. */
bool dy_match_target(dy_context *cx, const dy_design *design, dy_survey_sample *sample,
                     const dy_margin_request *request, bool partial, dy_margin_totals *target);
/* For messages: "sex = male, age = 18-34". Never NULL. */
const char *dy_cell_name(dy_context *cx, const dy_table *keys, size_t row);

#endif
