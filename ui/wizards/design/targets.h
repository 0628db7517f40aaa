/* Raking's targets as the user types them: a number for each category of a margin, in order.
 *
 * A margin is a table with a row for each category of the sample: its value, its rows and its
 * weight, as chart_bars() gives them. NULL on failure. */
#ifndef UI_WIZARDS_DESIGN_TARGETS_H
#define UI_WIZARDS_DESIGN_TARGETS_H

#include "ui/widgets/names.h"

enum { UI_MARGIN_VALUE, UI_MARGIN_ROWS, UI_MARGIN_WEIGHT };

typedef struct {
    size_t count; /* that were typed so far */
    double sum;
    bool shares; /* they add up to about 1 or 100, and so say nothing of the population's size */
    double numbers[];
} ui_targets;

const ui_targets *ui_read_targets(dy_context *cx, const char *text);
/* Fails, with what to do, unless there is one for each category and they make up a whole. */
bool ui_check_targets(dy_context *cx, const dy_table *margin, const ui_targets *targets);
/* The sum of one of a margin's columns. */
double ui_margin_total(const dy_table *margin, size_t column);
/* Code for the table of totals that rake() takes, scaled to that population. */
const char *ui_targets_code(dy_context *cx, const dy_table *margin, const ui_targets *targets,
                            double population);

/* A file of targets has three columns: the variable, the category by code or label, and the target.
 * These give its variables, and the text for one margin. */
const ui_names *ui_loaded_margins(dy_context *cx, const dy_table *file, const dy_table *schema);
const char *ui_loaded_targets(dy_context *cx, const dy_table *file, const dy_table *margin);

#endif
