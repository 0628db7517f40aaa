/* Parquet files. A file is a run of row groups, each of which stores every column apart, so it can
 * be read a few columns or groups at a time, and written a few groups at a time. */
#ifndef DY_IO_PARQUET_PARQUET_H
#define DY_IO_PARQUET_PARQUET_H

#include "core/io/format.h"

dy_reader dy_read_parquet;
dy_writer dy_write_parquet;

typedef struct dy_parquet dy_parquet;

/* Reads only the footer, which describes the columns and the row groups. */
dy_parquet *dy_parquet_open(dy_context *cx, const dy_source *source);
/* A column's position is its name's code. */
const dy_pool *dy_parquet_names(const dy_parquet *file);
size_t dy_parquet_group_count(const dy_parquet *file);
size_t dy_parquet_group_rows(const dy_parquet *file, size_t group);

/* Whatever is zero or NULL means all. */
typedef struct {
    const dy_selection *columns, *groups;
    size_t row_limit;
} dy_parquet_part;

/* Types, levels and labels are those of the whole file, so an empty selection of groups gives its
 * schema. Each warning is given once for a file, however many parts are read. */
const dy_table *dy_parquet_read(dy_context *cx, dy_parquet *file, dy_parquet_part part);

/* What the file says of a column in one row group. */
typedef struct {
    /* Two rows of the column's type: no value is below the first or above the second. They need
     * not be values themselves. NULL when they are not known. */
    const dy_column *bounds;
    bool may_have_missing, may_have_values;
} dy_parquet_statistics;

bool dy_parquet_describe(dy_context *cx, dy_parquet *file, size_t column, size_t group,
                         dy_parquet_statistics *statistics);

typedef struct dy_parquet_writer dy_parquet_writer;

/* The file takes its names, types, labels and roles from the model, whose rows are not written. */
dy_parquet_writer *dy_parquet_start(dy_context *cx, const dy_table *model, dy_output *output);
/* Adds one row group, or several for many rows. The columns have the model's types. */
bool dy_parquet_append(dy_context *cx, dy_parquet_writer *writer, const dy_table *rows);
/* Writes the footer. The caller commits the output. */
bool dy_parquet_finish(dy_context *cx, dy_parquet_writer *writer);

#endif
