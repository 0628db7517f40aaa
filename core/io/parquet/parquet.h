/* Parquet files. A file is a run of row groups, each of which stores every column apart, so it can
 * be read a few columns or groups at a time, and written a few groups at a time. */
#ifndef DY_IO_PARQUET_PARQUET_H
#define DY_IO_PARQUET_PARQUET_H

#include "core/io/batches.h"
#include "core/io/format.h"

dy_reader dy_read_parquet;
dy_writer dy_write_parquet;
/* Each batch becomes a row group, or several if it is long. */
extern const dy_batch_writer dy_parquet_batches;

#endif
