/* Putting a pool's strings in order, so that text can be sorted as small integers. */
#ifndef DY_GROUP_RANKS_H
#define DY_GROUP_RANKS_H

#include "core/table/column.h"

/* As dy_pool_ranks, but only the entries of codes that the column uses need be set, so that a few
 * rows of a large pool are cheap. The ranks are below *count. */
int32_t *dy_column_ranks(dy_context *cx, const dy_column *column, size_t *count);

#endif
