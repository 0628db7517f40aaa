/* Groups and categories as the names of a summary's rows and columns. */
#ifndef DY_SUMMARY_LEVELS_H
#define DY_SUMMARY_LEVELS_H

#include "core/report/report.h"
#include "core/table/table.h"

/* For dy_level_cell: numbers get as many digits as tell them apart. */
dy_display dy_level_display(const dy_column *column, const dy_display_options *options);
/* A key or a level as a row's or a column's name, for which missing is spelt out. */
dy_cell dy_level_cell(dy_context *cx, const dy_display *display, size_t row);
/* Those displays of a table's columns, which they borrow. `keys` may be NULL. */
dy_display *dy_key_displays(dy_context *cx, const dy_table *keys, const dy_report *report);
/* All of a group's keys in one cell. */
dy_cell dy_group_cell(dy_context *cx, const dy_display *keys, size_t count, size_t group);
/* Their names, likewise. */
dy_cell dy_keys_heading(dy_context *cx, const dy_table *keys, const dy_section *section);

/* Gives a section, whose header is one row of levels, a second such row if its columns would not
 * fit otherwise. Cut short, "Non-Hispanic white" and "Non-Hispanic black" would look alike. */
void dy_fold_header(dy_context *cx, const dy_report *report, dy_section *section);
/* The part of a level's name that belongs in that row of the header. */
dy_cell dy_level_heading(dy_context *cx, const dy_section *section, size_t row, dy_text name);

/* The same for a header that has other rows too: the first or the `last` part of the name. */
dy_cell dy_folded_heading(dy_context *cx, dy_text name, bool folded, bool last);

#endif
