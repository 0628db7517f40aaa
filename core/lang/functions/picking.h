/* What the verbs share for taking columns and rows from their arguments. */
#ifndef DY_LANG_FUNCTIONS_PICKING_H
#define DY_LANG_FUNCTIONS_PICKING_H

#include "core/base/pattern.h"
#include "core/lang/evaluate.h"
#include "core/lang/select.h"

/* The columns that `...` selects, in order, renamed where an argument is `new = old`. If asked for,
 * *selection is their positions. */
dy_table *dy_pick_columns(dy_call *call, const dy_table *table, const dy_selection **selection);
/* The table with other names, which its groups and its weight follow. NULL keeps a name. */
dy_table *dy_renamed(dy_context *cx, const dy_table *table, const char *const *names);
#define DY_PLACES "pos = c(\"front\", \"end\", \"exchange\", \"after\")"
/* All positions below `total`, with some moved to the place that is this choice of DY_PLACES. */
const dy_selection *dy_arrange(dy_context *cx, const dy_selection *moved, size_t total, int place);

/* `ignore.case` and `fixed`. Where `regex` is a parameter, the first needs that to be TRUE. */
dy_pattern_options dy_arg_pattern_options(dy_call *call);
/* A table, or a column as a table of one, called `x`. */
const dy_table *dy_arg_rows(dy_call *call, const char *parameter);
/* Those rows of a table, or of a column with its names and index. */
const dy_value *dy_value_rows(dy_context *cx, const dy_value *value, const int32_t *rows,
                              size_t count);
/* The rows that a logical column marks, or that row numbers name (negative: leave out). */
int32_t *dy_rows_of(dy_context *cx, const dy_column *which, size_t total, size_t *count);
/* The keys of the group that each id stands for; with NULL, of every group. */
dy_table *dy_keys_at(dy_context *cx, const dy_groups *groups, const dy_column *ids);

/* Rows from dy_alloc, which it changes, as R numbers them. */
const dy_value *dy_row_numbers(dy_context *cx, int32_t *rows, size_t count);
/* Without value labels and reasons for missing; NULL for NULL. */
dy_column *dy_without_codebook(dy_context *cx, const dy_column *column);
/* Codes or ids as R shows them: integers from 1. */
const dy_column *dy_counted_from_one(dy_context *cx, const dy_column *codes);
/* Changes a column, or those of a table that the call's `cols` selects (all, without it). */
typedef const dy_column *(*dy_column_change)(dy_call *call, const dy_column *column, bool in_table);
const dy_value *dy_change_columns(dy_call *call, const char *parameter, dy_column_change change);

#endif
