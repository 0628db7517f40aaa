/* Grouping as a call's options ask, for the functions that group, count and find distinct rows. */
#ifndef DY_LANG_FUNCTIONS_VERBS_GROUPING_H
#define DY_LANG_FUNCTIONS_VERBS_GROUPING_H

#include "core/lang/arguments/call.h"

#define DY_SORTING "decreasing = FALSE, na.last = TRUE"
#define DY_METHODS "method = c(\"auto\", \"radix\", \"hash\")"

/* Reads `sort`, `drop` and the parameters above, where the signature has them. NULL for NULL. */
dy_groups *dy_group_as_asked(dy_call *call, const dy_table *keys);
/* The number of each group's rows. */
const dy_column *dy_size_column(dy_context *cx, const dy_groups *groups);

#endif
