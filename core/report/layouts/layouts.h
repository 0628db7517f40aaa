/* The layouts of plain data, each in the file of its name. */
#ifndef DY_REPORT_LAYOUTS_H
#define DY_REPORT_LAYOUTS_H

#include "core/report/layout.h"

/* A table, with a line for its groups or its index. */
bool dy_lay_out_data(dy_context *cx, dy_report *report, const dy_table *table);
bool dy_lay_out_column(dy_context *cx, dy_report *report, const dy_value *value);
/* An outline: a row for each item, at every depth. */
bool dy_lay_out_list(dy_context *cx, dy_report *report, const dy_value *value);
/* Any value in one line: its first few values, or else its size. */
const char *dy_value_outline(dy_context *cx, const dy_value *value,
                             const dy_display_options *options);

/* Whether it is a plain list with a table or a result in it, which is then shown item by item. */
bool dy_holds_tables(const dy_value *value);

#endif
