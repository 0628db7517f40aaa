/* A column's distinct values as items to tick, and the condition that the ticked ones make. */
#ifndef UI_WIZARDS_VALUES_H
#define UI_WIZARDS_VALUES_H

#include "ui/widgets/names.h"

typedef struct {
    const dy_column *values; /* in order; of very many, only the commonest */
    const ui_items *items;   /* one for each, labelled with its count */
} ui_values;

/* From the result of ui_rows_count_values; NULL for NULL. */
const ui_values *ui_list_values(dy_context *cx, const dy_table *counts);
/* Code that is TRUE where the column `name` has one of the chosen values, and that may follow &. */
const char *ui_values_condition(dy_context *cx, const ui_values *values, const char *name,
                                const size_t *choices, size_t count);

#endif
