/* Months and quarters. They are counted from the start of 1960, as Stata counts them.
 *
 * A column of periods is an ordered factor with a level for every period of its span, such as
 * "2018Q1" or "2018-01", so that it sorts, compares and steps as time does. Stata's files have the
 * counts themselves, and those stay integers that are marked with their `periods_a_year`. */
#ifndef DY_TABLE_PERIOD_H
#define DY_TABLE_PERIOD_H

#include "core/table/column.h"

enum { DY_QUARTERS = 4, DY_MONTHS = 12 };

/* 2018Q1, 2018-Q1, 2018 Q1, 2018M01, 2018m1 or 2018-01. Gives the periods in a year, or 0. */
int dy_parse_period(dy_text text, int64_t *count);
/* Into out[DY_NUMBER_SIZE]. False for a count outside the years 0 to 9999. */
bool dy_format_period(int64_t count, int a_year, char *out);
/* The periods in a year of marked integers, or of text or levels that all spell periods of one
 * kind; else 0. Only the pool is looked at. */
int dy_periods_a_year(const dy_column *column);

/* Marked integers, from such a column, from dates, or from counts. `a_year` may be 0 where the
 * column tells, and may ask for the quarters of months. */
const dy_column *dy_count_periods(dy_context *cx, const dy_column *column, int a_year);
/* These take marked integers, and give NULL for NULL. */
const dy_column *dy_period_factor(dy_context *cx, const dy_column *counts);
const dy_column *dy_first_days(dy_context *cx, const dy_column *counts);

#endif
