/* Calibrated weights remove the part of an estimate's error that the margins explain. */
#ifndef DY_SURVEY_RESIDUALS_H
#define DY_SURVEY_RESIDUALS_H

#include "core/survey/variance.h"

/* What is left of one domain's scores, for every row of the sample, after each calibration in turn.
 * The result is for one thread. */
bool dy_residual_scores(dy_context *cx, const dy_domains *domains, size_t domain,
                        const dy_scores *scores, dy_scores *residuals);

#endif
