/* What only the whole file can say of a column, however little of it is read. */
#ifndef DY_IO_PARQUET_READ_MODEL_H
#define DY_IO_PARQUET_READ_MODEL_H

#include "core/io/parquet/read/footer.h"

/* The column without rows, but with its type, levels and labels. The file keeps it. Different
 * columns may be asked for on different threads. */
const dy_column *pq_model_of(dy_context *cx, dy_parquet *file, size_t position);

#endif
