/* Taking some rows of a table or a column, or some items of a list. */
#ifndef DY_LANG_FUNCTIONS_SUBSET_H
#define DY_LANG_FUNCTIONS_SUBSET_H

#include "core/lang/arguments/call.h"

/* A table, or a column as a table of one, called `x`. */
const dy_table *dy_arg_rows(dy_call *call, const char *parameter);
/* Those rows of a table, or of a column with its names and index. */
const dy_value *dy_value_rows(dy_context *cx, const dy_value *value, const int32_t *rows,
                              size_t count);
/* Those items of a list, with their names. NULL positions, from a failure, give NULL. */
const dy_value *dy_list_items(dy_context *cx, const dy_value *list, const int32_t *positions,
                              size_t count);
/* The rows that a logical column marks, or that row numbers name (negative: leave out). */
int32_t *dy_rows_of(dy_context *cx, const dy_column *which, size_t total, size_t *count);
/* Of `total` logicals, FALSE at those rows and TRUE at the others. NULL for NULL. */
dy_column *dy_mark_others(dy_context *cx, const int32_t *rows, size_t count, size_t total);

#endif
