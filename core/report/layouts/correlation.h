/* A correlation or covariance matrix, shaded by the strength of each correlation. */
#ifndef DY_REPORT_LAYOUTS_CORRELATION_H
#define DY_REPORT_LAYOUTS_CORRELATION_H

#include "core/report/layout.h"

/* With `counts`, each row is followed by one with the number of rows behind each pair. */
bool dy_lay_out_correlations(dy_context *cx, dy_report *report, const dy_value *value, bool counts);

#endif
