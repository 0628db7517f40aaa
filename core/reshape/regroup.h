/* Carrying a table's groups over to one that was made from it with other rows. */
#ifndef DY_RESHAPE_REGROUP_H
#define DY_RESHAPE_REGROUP_H

#include "core/group/groups.h"

/* By the table's columns that have the keys' names; NULL, without an error, if it lacks one. */
const dy_groups *dy_group_like(dy_context *cx, const dy_table *table, const dy_groups *groups);

#endif
