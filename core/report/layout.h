/* The layout of every kind of value. */
#ifndef DY_REPORT_LAYOUT_H
#define DY_REPORT_LAYOUT_H

#include "core/report/report.h"
#include "core/table/result.h"

/* A table whose first column names its rows, without a detail. */
extern const dy_result_type dy_matrix_result;

/* Most values have one; a description has one for each variable. */
size_t dy_page_count(const dy_value *value);
/* Adds a page of the value to the report, by its type or else its kind. */
bool dy_lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page);

typedef struct {
    size_t stub;     /* leading columns that name the rows; with none, rows are numbered */
    bool same_scale; /* the other columns are one quantity, and share their decimals */
} dy_table_layout;

/* One section: a header row of names, then the table's rows. */
bool dy_lay_out_table(dy_context *cx, dy_report *report, const dy_table *table,
                      dy_table_layout layout);

#endif
