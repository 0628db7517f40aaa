/* What only the whole file can say of a column, however little of it is read. */
#ifndef DY_IO_PARQUET_READ_MODEL_H
#define DY_IO_PARQUET_READ_MODEL_H

#include "core/io/parquet/read/footer.h"

/* The column without rows, but with its type, its labels and the levels that the footer lists. The
 * file keeps it. Different columns may be asked for on different threads. */
const dy_column *pq_model_of(dy_context *cx, pq_file *file, size_t position);
/* Gives a factor's model the levels of every row group, before some are read without the others. */
bool pq_gather_levels(dy_context *cx, pq_file *file, size_t position);
/* Two rows of the column's type: no value in the row group is below the first or above the second.
 * They need not be values themselves. NULL without an error when the file does not say. */
const dy_column *pq_bounds_of(dy_context *cx, pq_file *file, size_t position, size_t group);

#endif
