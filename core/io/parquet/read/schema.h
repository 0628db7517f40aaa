/* The tree of a file's fields. Only its leaves store values. */
#ifndef DY_IO_PARQUET_READ_SCHEMA_H
#define DY_IO_PARQUET_READ_SCHEMA_H

#include "core/io/parquet/spec.h"
#include "core/io/parquet/thrift.h"
#include "core/table/column.h"

typedef enum {
    PQ_AS_STRUCT,
    PQ_AS_LIST,
    PQ_AS_MAP,
    /* The rest are leaves. */
    PQ_AS_LOGICAL,
    PQ_AS_SIGNED,
    PQ_AS_UNSIGNED,
    PQ_AS_DECIMAL,
    PQ_AS_FLOAT, /* of 2, 4 or 8 bytes */
    PQ_AS_DATE,
    PQ_AS_SECONDS, /* a time of day or a duration */
    PQ_AS_TIMESTAMP,
    PQ_AS_STRING,
    PQ_AS_BINARY,
    PQ_AS_UUID,
    PQ_AS_INTERVAL,
} pq_meaning;

/* Nodes lie in one array, each before those under it. */
typedef struct pq_node {
    dy_text name;
    pq_meaning meaning;
    bool repeated;
    /* Each value of a leaf comes with two levels. Its definition level counts the optional and
     * repeated nodes on its path that are there, and its repetition level says which repeated node
     * has begun another item, or is 0 for a new row. These are the levels of this node. */
    unsigned definition, repetition;
    size_t size; /* in nodes, with all under it */
    size_t children, first_leaf, leaves;

    pq_physical physical;
    size_t width;       /* of a value in bytes; 0 for flags and where it varies */
    dy_type type;       /* that its values are read as */
    bool may_overflow;  /* it is whole, but may not fit in a column of integers */
    int scale;          /* of a decimal: the digits after its point */
    int64_t per_second; /* of times */
    bool utc;
    bool categorical, ordered;
    dy_text levels; /* as Polars lists them: each is its length, a semicolon and its text */
} pq_node;

/* From the footer's list of SchemaElement. The first is the root. */
pq_node *pq_read_schema(dy_context *cx, pq_field elements);

static inline bool pq_is_leaf(const pq_node *node) {
    return node->meaning > PQ_AS_MAP;
}

/* Whether a leaf's values come as slices, and not as words. */
static inline bool pq_has_slices(const pq_node *leaf) {
    return leaf->physical == PQ_INT96 || leaf->physical >= PQ_BYTES;
}

#endif
