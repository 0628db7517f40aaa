/* Which chart suits some columns and the table's roles, and the line that gives its numbers. */
#ifndef UI_PANES_CHART_PLAN_H
#define UI_PANES_CHART_PLAN_H

#include "ui/session.h"

typedef enum { UI_HISTOGRAM, UI_BARS, UI_BOXES, UI_POINTS, UI_LINES, UI_CHART_KINDS } ui_chart_kind;

/* What the user has chosen. */
typedef struct {
    const ui_names *columns;
    ui_chart_kind kind;
    bool log_x, log_y;
    bool by_size; /* the order of bars */
    int bins;     /* 0 for the usual number */
} ui_chart_wish;

/* Reference-counted, and retains what it points to. */
typedef struct {
    ui_chart_kind kind;
    const ui_names *names;     /* of x and each y */
    const ui_names *variables; /* those as code */
    const ui_names *titles;    /* of those, for axes */
    const ui_names *keys;      /* the names of the columns that make the groups */
    bool weighted;
    bool estimated; /* the line gives a survey's estimates, and not a chart's table */
    bool can_log_x, can_log_y;
    bool log_x, log_y; /* the figures along that axis are powers of ten */
    const char *title;
    const char *line;
} ui_chart_plan;

/* Whether that kind can show the columns. */
bool ui_chart_suits(dy_context *cx, const ui_table *table, const ui_names *columns,
                    ui_chart_kind kind);
/* Sets the kind, and the order of bars, that suit the wish's columns best. */
void ui_choose_chart(dy_context *cx, const ui_table *table, ui_chart_wish *wish);
/* For a kind that suits. */
const ui_chart_plan *ui_plan_chart(dy_context *cx, const ui_table *table,
                                   const ui_chart_wish *wish);

#endif
