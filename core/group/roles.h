/* Keeping a table's roles true while its rows are taken or its columns renamed. Choosing columns
 * needs nothing: groups, the index and the design hold their own columns. A new role gets a line in
 * each function.
 */
#ifndef DY_GROUP_ROLES_H
#define DY_GROUP_ROLES_H

#include "core/table/table.h"

/* Whether two columns of one length read alike, row for row. */
bool dy_same_values(const dy_column *a, const dy_column *b);
/* For a step that made `after` from `before`, either of which may be NULL: an index keeps its own
 * columns, so lags would go by times that the table no longer shows. */
void dy_warn_of_changed_index(dy_context *cx, const dy_table *before, const dy_table *after);

/* Those of a subset or reordering of the rows. A failure leaves the error set. */
dy_roles dy_roles_take(dy_context *cx, const dy_roles *roles, const int32_t *rows, size_t count);

/* A copy that says its rows were chosen by this condition, after any that they were before. */
dy_table *dy_with_filter(dy_context *cx, const dy_table *table, const char *condition);

/* The table with other names, one for each column, which its roles follow. NULL keeps a name. */
dy_table *dy_renamed(dy_context *cx, const dy_table *table, const char *const *names);
/* What a column of one table is called in another that was made from it, or that it was made from.
 * Between unrelated tables the name stays. NULL when `to` has no such column. */
const char *dy_follow_name(const dy_table *from, const dy_table *to, const char *name);

#endif
