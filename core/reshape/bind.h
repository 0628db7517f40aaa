/* Tables one below the other. */
#ifndef DY_RESHAPE_BIND_H
#define DY_RESHAPE_BIND_H

#include "core/table/table.h"

typedef struct {
    bool by_position; /* pair columns by position, under the first table's names, not by name */
    bool fill; /* by name: a column that a table lacks is missing in its rows, and no error */
} dy_bind_options;

/* Columns come in order of first appearance, and are put together by dy_column_concat. Codes that
 * the tables use differently get a warning. */
dy_table *dy_bind_rows(dy_context *cx, const dy_table *const *tables, size_t count,
                       dy_bind_options options);
/* ids has a value for each table: this gives every bound row that of its table. */
dy_column *dy_bind_ids(dy_context *cx, const dy_table *const *tables, const dy_column *ids);

#endif
