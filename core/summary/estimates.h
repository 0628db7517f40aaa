/* The results that hold estimates with a covariance, which is all that coef() and its kin need. */
#ifndef DY_SUMMARY_ESTIMATES_H
#define DY_SUMMARY_ESTIMATES_H

#include "core/model/estimates.h"
#include "core/table/result.h"

/* NULL for any other value, and for NULL. */
const dy_estimates *dy_estimates_of(const dy_value *value);

#endif
