/* Whether a column is best charted as categories or as a quantity, judged from a sample of it. */
#ifndef DY_SUMMARY_CHART_SCALE_H
#define DY_SUMMARY_CHART_SCALE_H

#include "core/table/sample.h"

#define DY_SCALE_SAMPLING ((dy_sampling){.size = 500})

/* A column with a few labelled values, such as a top code, is still a quantity. */
bool dy_is_category(const dy_column *sample);
/* Whether a quantity is whole numbers so close together that each can have a bar. */
bool dy_has_few_values(const dy_column *sample);

#endif
