/* Parsing the rows of a file into columns, on all cores. */
#ifndef DY_IO_DELIMITED_LOAD_LOAD_H
#define DY_IO_DELIMITED_LOAD_LOAD_H

#include "core/io/delimited/layout/records.h"
#include "core/io/delimited/load/growing.h"

/* What the user, a sidecar or the first rows say about a column. */
typedef struct {
    bool as_text, real, na_is_text;
    dy_column_use use;
    bool keeps_strings; /* in its digest, as a type that is declared may turn on any of them */
} dy_column_hint;

typedef struct {
    const dy_source *source;
    const dy_layout *layout;
    const dy_read_options *options;
    const dy_column_hint *hints; /* for the first columns; the others have none */
    size_t hint_count;
    dy_column_use use_of_others;
    size_t piece_bytes; /* 0 for the usual; it has no effect on the result */
} dy_load_request;

typedef struct {
    bool not_utf8;  /* and so nothing was loaded */
    bool multiline; /* some field may hold a line end */
    size_t rows, count;
    size_t likely_rows; /* of the whole source, where a limit stopped the reading */
    /* Plain numbers and ISO date-times are parsed, and a column that has no values is logical. The
     * others are text. A digest has a few rows that stand for all, and what was not loaded is NULL.
     */
    const dy_column **columns;
    struct dy_loader *loader;
    dy_irregularities irregular;
} dy_loaded;

bool dy_load(dy_context *cx, const dy_load_request *request, dy_loaded *loaded);

/* For a column of text that was loaded as a digest: how many rows its strings stand for. */
void dy_describe_digest(const dy_loaded *loaded, size_t column, dy_inference *how);

/* Whether a source is larger than one batch. */
bool dy_is_many_batches(const dy_source *source, size_t piece_bytes);
/* The columns are as dy_load would give them, and last until it returns. */
typedef bool dy_batch_handler(dy_context *cx, void *job, const dy_column *const *columns,
                              size_t rows);
/* Reads the rows again, for columns that were loaded as digests. It gives one batch at least. */
bool dy_load_batches(dy_context *cx, const dy_loaded *loaded, const dy_selection *columns,
                     dy_batch_handler *handle, void *job);

#endif
