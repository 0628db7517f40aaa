/* Whether a column takes at least two values, missing ones aside. `groups` may be NULL. */
#ifndef DY_SUMMARY_PANEL_VARYING_H
#define DY_SUMMARY_PANEL_VARYING_H

#include "core/group/groups.h"

/* A logical for each group; missing for one without values. */
dy_column *dy_varying_by_group(dy_context *cx, const dy_column *column, const dy_groups *groups);
/* Within any group. It stops at the first that does. */
bool dy_varies(dy_context *cx, const dy_column *column, const dy_groups *groups, bool *varies);
/* A row for each Variable: the Units that have a value of it, and those in which it is Varying. */
dy_table *dy_tabulate_variation(dy_context *cx, const dy_table *variables, const dy_groups *groups);

#endif
