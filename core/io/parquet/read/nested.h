/* Lists and maps, which become JSON text as the arrays of a JSON file do. */
#ifndef DY_IO_PARQUET_READ_NESTED_H
#define DY_IO_PARQUET_READ_NESTED_H

#include "core/io/parquet/read/footer.h"
#include "core/table/builder.h"

/* Appends the first `rows` of one row group to the text, and adds to the changes of cells.h. */
bool pq_read_nested(dy_context *cx, const pq_file *file, const pq_node *node, size_t group,
                    size_t rows, dy_builder *text, unsigned *changes);

#endif
