/* Codes that mean one thing in one table and another in the next, as between waves of a survey. */
#ifndef DY_RESHAPE_DRIFT_H
#define DY_RESHAPE_DRIFT_H

#include "core/table/column.h"

/* Warns, once for each kind, where the parts of a bound column give one code two labels or one
 * label two codes, or where only one of them declares a code missing. Parts are numbered from 1. */
bool dy_warn_of_drift(dy_context *cx, const char *name, const dy_column *const *parts,
                      size_t count);

#endif
