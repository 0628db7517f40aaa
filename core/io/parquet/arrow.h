/* The Arrow schema that pyarrow, Polars and R's arrow keep in a file's footer, as a FlatBuffer in
 * base64. Only there does a file say that a column is categorical, or is a duration. */
#ifndef DY_IO_PARQUET_ARROW_H
#define DY_IO_PARQUET_ARROW_H

#include "core/io/parquet/read/schema.h"
#include "core/table/table.h"

/* Marks such leaves. Their levels lie in the result, which is NULL without an error when the file
 * has no such schema. */
const dy_buffer *pq_apply_arrow_schema(dy_context *cx, pq_field pairs, pq_node *root);
/* Writes an item of a list of KeyValue. */
void pq_put_arrow_schema(pq_composer *to, const dy_table *table);

#endif
