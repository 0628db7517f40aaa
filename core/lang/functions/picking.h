/* What the verbs share for taking columns and rows from their arguments. */
#ifndef DY_LANG_FUNCTIONS_PICKING_H
#define DY_LANG_FUNCTIONS_PICKING_H

#include "core/lang/evaluate.h"
#include "core/lang/select.h"

/* The columns that `...` selects, in order, renamed where an argument is `new = old`. If asked for,
 * *selection is their positions. */
dy_table *dy_pick_columns(dy_call *call, const dy_table *table, const dy_selection **selection);
/* The table with other names, which its groups and its weight follow. NULL keeps a name. */
dy_table *dy_renamed(dy_context *cx, const dy_table *table, const char *const *names);
/* A table, or a column as a table of one, called `x`. */
const dy_table *dy_arg_rows(dy_call *call, const char *parameter);
/* Those rows of a table, or of a column with its names and index. */
const dy_value *dy_value_rows(dy_context *cx, const dy_value *value, const int32_t *rows,
                              size_t count);
/* The rows that a logical column marks, or that row numbers name (negative: leave out). */
int32_t *dy_rows_of(dy_context *cx, const dy_column *which, size_t total, size_t *count);
/* Codes or ids as R shows them: integers from 1. */
const dy_column *dy_counted_from_one(dy_context *cx, const dy_column *codes);
/* Changes a column, or those of a table that the call's `cols` selects (all, without it). */
typedef const dy_column *(*dy_column_change)(dy_call *call, const dy_column *column, bool in_table);
const dy_value *dy_change_columns(dy_call *call, const char *parameter, dy_column_change change);

#endif
