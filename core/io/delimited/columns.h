/* From the layout of a delimited file to its columns, with their names and types. */
#ifndef DY_IO_DELIMITED_COLUMNS_H
#define DY_IO_DELIMITED_COLUMNS_H

#include "core/io/delimited/layout/spaces.h"
#include "core/io/delimited/sidecar/sidecar.h"

/* A read that is under way. */
typedef struct {
    dy_context *cx;
    const dy_read_options *options;
    const dy_source *source;
    dy_sidecar *sidecar;
    dy_layout layout;
    bool spaced; /* its fields were set apart by spaces, whatever the source now has */
    const char *spacing_warning;
    dy_alignment alignment;
    const cJSON **fields;
    dy_loaded loaded;
    size_t piece_bytes;
    const dy_selection *needed; /* the columns that a part needs; NULL for all */
    bool in_batches;            /* so they were loaded as digests */
} dy_reading;

/* Fills in->loaded, once the layout and the fields are known. */
bool dy_load_columns(dy_reading *in);
/* What was loaded as that column, or a batch of it, with its type and all else that a sidecar says.
 */
const dy_column *dy_type_column(const dy_reading *in, size_t position, const char *name,
                                const dy_column *column);
/* The table, with the warnings about it. With a part, it has no rows: the part gets those. */
const dy_table *dy_finish_table(dy_reading *in);

#endif
