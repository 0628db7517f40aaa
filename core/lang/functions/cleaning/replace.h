/* Putting other values in a column while it keeps its labels and, where it can, its type. */
#ifndef DY_LANG_FUNCTIONS_CLEANING_REPLACE_H
#define DY_LANG_FUNCTIONS_CLEANING_REPLACE_H

#include "core/lang/arguments/call.h"

/* One value in the column's own type if that loses nothing, so that integers stay integers. Text
 * for a column of numbers is an error. NULL for NULL. */
const dy_column *dy_fit_value(dy_context *cx, const dy_column *value, const dy_column *column);
/* With the argument, one value or one for each row, where the column is missing. */
const dy_column *dy_fill_missing(dy_call *call, const dy_column *column, const char *parameter);
/* Whether it holds no numbers. A table keeps such columns as they are; alone, one is an error. */
bool dy_lacks_numbers(dy_call *call, const dy_column *column, bool in_table);

#endif
