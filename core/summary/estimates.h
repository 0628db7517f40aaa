/* The results that hold estimates with a covariance, which is all that coef() and its kin need. */
#ifndef DY_SUMMARY_ESTIMATES_H
#define DY_SUMMARY_ESTIMATES_H

#include "core/model/estimates.h"
#include "core/table/result.h"

/* NULL, without an error, for any other value and for NULL. A survey's estimates have a covariance
 * only if it is asked for, as it takes another pass over the rows. */
const dy_estimates *dy_estimates_of(dy_context *cx, const dy_value *value, bool covariance);

#endif
