/* Groups and the panel index hold their own copies of their keys, which a mend does not reach. */
#ifndef DY_GROUP_STALE_H
#define DY_GROUP_STALE_H

#include "core/table/table.h"

/* Warns if the column, whose values have just changed, is such a key. */
void dy_warn_of_stale_key(dy_context *cx, const dy_table *table, const char *name);

#endif
