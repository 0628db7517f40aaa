/* The memory that keeping an earlier state of a table costs. */
#ifndef DY_TABLE_UNSHARED_H
#define DY_TABLE_UNSHARED_H

#include "core/table/table.h"

/* Of the columns of `before` whose values `after` does not share. Either may be NULL. */
size_t dy_unshared_bytes(dy_context *cx, const dy_table *before, const dy_table *after);

#endif
