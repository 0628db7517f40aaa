/* Making a frame's response fit for a family, and leaving out the rows that effects fit perfectly.
 */
#ifndef DY_MODEL_OUTCOME_H
#define DY_MODEL_OUTCOME_H

#include "core/model/family.h"
#include "core/model/frame.h"

/* The frame with one response of plain numbers, which are checked against the family's range. A
 * binomial one may also be two categories, or counts of successes and failures. Its name then
 * says what is modelled, as in "employed = Yes". */
const dy_model_frame *dy_numeric_outcome(dy_context *cx, const dy_model_frame *frame, dy_law law);

/* Leaves out, until there are none, the rows that are alone in a group of an effect, and with
 * `constant` the groups whose outcome is always at the same end of its range. They say nothing
 * about the coefficients. */
const dy_model_frame *dy_drop_perfect_fits(dy_context *cx, const dy_model_frame *frame, dy_law law,
                                           bool singletons, bool constant);

#endif
