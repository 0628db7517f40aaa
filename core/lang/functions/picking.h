/* What the verbs share for taking columns and rows from their arguments. */
#ifndef DY_LANG_FUNCTIONS_PICKING_H
#define DY_LANG_FUNCTIONS_PICKING_H

#include "core/base/pattern.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"

/* The columns that `...` selects, in order, renamed where an argument is `new = old`. If asked for,
 * *selection is their positions. */
dy_table *dy_pick_columns(dy_call *call, const dy_table *table, const dy_selection **selection);
/* Whether an argument that may also compute a key has the form of a selection. */
bool dy_is_selector(const dy_node *node);
/* As in collapse, a key such as `year > 2000` goes by the first column that it names, unless the
 * argument has a name. */
const char *dy_computed_key_name(dy_context *cx, const dy_table *table,
                                 const dy_argument *argument);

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
/* Those items of a list, with their names. NULL positions, from a failure, give NULL. */
const dy_value *dy_list_items(dy_context *cx, const dy_value *list, const int32_t *positions,
                              size_t count);
/* The rows that a logical column marks, or that row numbers name (negative: leave out). */
int32_t *dy_rows_of(dy_context *cx, const dy_column *which, size_t total, size_t *count);
/* Of `total` logicals, FALSE at those rows and TRUE at the others. NULL for NULL. */
dy_column *dy_mark_others(dy_context *cx, const int32_t *rows, size_t count, size_t total);
/* The keys of the group that each id stands for; with NULL, of every group. */
dy_table *dy_keys_at(dy_context *cx, const dy_groups *groups, const dy_column *ids);

#endif
