/* Some columns of some row groups, as a table. */
#ifndef DY_IO_PARQUET_READ_COLUMNS_H
#define DY_IO_PARQUET_READ_COLUMNS_H

#include "core/io/parquet/read/footer.h"

/* The first rows of a row group; never none. */
typedef struct {
    size_t group, rows;
} pq_stretch;

/* The columns have their models' types, levels and labels. Each warning is given once for a file,
 * however many parts of it are read. */
dy_table *pq_read_columns(dy_context *cx, pq_file *file, const dy_selection *columns,
                          const pq_stretch *stretches, size_t count);

#endif
