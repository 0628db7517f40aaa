/* The layouts of namlab, descr, qsu and qtab, and what their rows stand for. */
#ifndef DY_REPORT_LAYOUTS_SUMMARIES_H
#define DY_REPORT_LAYOUTS_SUMMARIES_H

#include "core/report/report.h"
#include "core/summary/request.h"
#include "core/table/value.h"

/* One section, with a row for each variable. */
bool dy_lay_out_namlab(dy_context *cx, dy_report *report, const dy_value *value);

/* One section, whose rows below the header these two map. */
bool dy_lay_out_qsu(dy_context *cx, dy_report *report, const dy_value *value);
size_t dy_qsu_first_row(const dy_value *value, size_t variable);
void dy_qsu_locate(const dy_value *value, size_t row, size_t *variable, size_t *group);

/* The tags of a description's sections, by what their rows are. */
enum {
    DY_DESCR_GROUPS = 1,
    DY_DESCR_VALUES,          /* the rows of its dy_distribution */
    DY_DESCR_VALUES_BY_GROUP, /* the same, with a column for all rows and then one for each group */
};

bool dy_lay_out_descr(dy_context *cx, dy_report *report, const dy_value *value, size_t variable);
/* The part of it that shows the distribution. */
bool dy_lay_out_distribution(dy_context *cx, dy_report *report, const dy_value *value,
                             size_t variable);

/* Each layer has its rows and then its total; likewise the columns, given two dimensions. */
bool dy_lay_out_qtab(dy_context *cx, dy_report *report, const dy_value *value);

/* A key or a level as a row's or a column's name, for which missing is spelt out. */
dy_cell dy_level_cell(dy_context *cx, const dy_display *display, size_t row);
/* The displays of a table's columns, which they borrow. */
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

/* Of moments[at], which is one of the `count` that a variable has. */
dy_value_range dy_range_of(const dy_moments *moments, size_t count, size_t at);

static inline dy_cell dy_heading_cell(const char *text, dy_alignment align) {
    return dy_text_cell(text, DY_STYLE_HEADING, align);
}

#endif
