/* The chunks of one leaf, end to end, as a column. */
#ifndef DY_IO_PARQUET_READ_LEAF_H
#define DY_IO_PARQUET_READ_LEAF_H

#include "core/io/parquet/read/cells.h"
#include "core/io/parquet/read/pages.h"

typedef struct {
    uint16_t definition, repetition;
} pq_levels;

/* What it points to lasts as long as the scope that started it. */
typedef struct {
    pq_pages *pages;
    pq_converter converter;
    dy_buffer *dictionary; /* the cells of the current chunk's entries */
    uint64_t *cells;       /* room for a batch */
    dy_buffer *levels;     /* if its maker sets this, it gets the pq_levels of every row */
    /* Whole numbers start one byte wide, and the column is replaced when they need more. */
    dy_column *column;
    size_t filled;
} pq_leaf_reader;

/* For a column of that length, which is text where the leaf is categorical. */
bool pq_start_leaf(dy_context *cx, pq_leaf_reader *reader, const pq_file *file, const pq_node *leaf,
                   size_t length);
/* Before any chunk: has it add strings to this pool, which may hold some already. */
bool pq_use_pool(dy_context *cx, pq_leaf_reader *reader, dy_pool *pool);
/* Adds the chunk's dictionary to the pool, and its first `count` values to the column. */
bool pq_read_chunk(dy_context *cx, pq_leaf_reader *reader, const pq_chunk *chunk, size_t count);

#endif
