/* A column's distinct values as items to tick, and the condition that the ticked ones make. */
#ifndef UI_WIZARDS_VALUES_H
#define UI_WIZARDS_VALUES_H

#include "ui/jobs.h"

typedef struct {
    const dy_column *values; /* in order; of very many, only the commonest */
    const ui_items *items;   /* one for each, labelled with its count */
} ui_values;

/* A ui_work that gives the ui_values of the line's column. */
const void *ui_list_values(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                           const void *input);
/* Code that is TRUE where the column `name` has one of the chosen values, and that may follow &. */
const char *ui_values_condition(dy_context *cx, const ui_values *values, const char *name,
                                const size_t *choices, size_t count);

#endif
