/* What Parquet has no place for, kept among the keys and values of a file's footer. Levels, labels,
 * missing codes, the weight and the design are the Table Schema that a CSV file has as its sidecar.
 */
#ifndef DY_IO_PARQUET_LABELS_H
#define DY_IO_PARQUET_LABELS_H

#include "core/io/parquet/thrift.h"
#include "core/table/table.h"

/* The key of a chunk that is followed by the reasons for its missing values; its value is their
 * size in bytes. A program that rewrites the rows drops it, so the reasons cannot go stale. */
#define PQ_REASONS_KEY "descry:reasons"

typedef struct dy_sidecar dy_sidecar;

/* Writes items of a list of KeyValue, and gives their number. */
size_t pq_put_labels(pq_composer *to, const dy_table *table);

/* NULL without an error when the file has none that can be used. */
const dy_sidecar *pq_read_labels(dy_context *cx, pq_field pairs);
/* A model of a column, with what the sidecar, which may be NULL, says of that name. Levels are
 * taken only for a file without rows, as any other has them in its dictionaries. */
const dy_column *pq_apply_labels(dy_context *cx, const dy_sidecar *sidecar, const char *name,
                                 const dy_column *column, bool has_rows);
/* Gives the table those roles whose columns it has. */
bool pq_apply_roles(dy_context *cx, const dy_sidecar *sidecar, pq_field pairs, dy_table *table);

#endif
