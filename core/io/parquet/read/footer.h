/* An open file: what its footer says. */
#ifndef DY_IO_PARQUET_READ_FOOTER_H
#define DY_IO_PARQUET_READ_FOOTER_H

#include "core/io/parquet/read/schema.h"
#include "core/io/stream/source.h"
#include "core/table/table.h"

/* A leaf under nothing but structs, or else a list or map with all that is in it. */
typedef struct {
    pq_node *node;
    /* Without rows: its type, levels and labels. It is retained, and NULL until first needed. */
    const dy_column *model;
    unsigned changes, warned; /* to its values, as in cells.h: all so far, and those reported */
} pq_column;

/* The arrays are retained, and their slices lie in `footer` and `arrow_schema`. */
typedef struct {
    const dy_source *source;
    size_t data_end; /* where the footer starts */
    char *footer;
    const dy_buffer *arrow_schema; /* or NULL */
    pq_node *root;
    pq_column *columns;
    const dy_pool *names;
    size_t *group_rows, group_count, rows;
    dy_text *places;                  /* a ColumnChunk for each leaf of each group */
    pq_field pairs;                   /* the keys and values that its writer added */
    const struct dy_sidecar *sidecar; /* the labels among them, or NULL */
    bool has_orders;                  /* it says how its statistics compare values */
} pq_file;

/* Reads only the footer. */
pq_file *pq_open(dy_context *cx, const dy_source *source);

/* The pages of one leaf in one row group. */
typedef struct {
    size_t offset, stored_bytes, full_bytes;
    size_t count; /* of pairs of levels: one for each row, unless the leaf is repeated */
    int64_t codec;
    pq_field statistics, pairs, page_kinds;
} pq_chunk;

bool pq_find_chunk(dy_context *cx, const pq_file *file, const pq_node *leaf, size_t group,
                   pq_chunk *chunk);

/* Puts the column before an error that is about its data. Returns whether there is no error. */
bool pq_name_column(dy_context *cx, const pq_file *file, size_t position);

static inline bool pq_is_nested(const pq_node *node) {
    return !pq_is_leaf(node) || node->repeated;
}

#endif
