/* Thrift's compact protocol, in which Parquet's footer and page headers are written. */
#ifndef DY_IO_PARQUET_THRIFT_H
#define DY_IO_PARQUET_THRIFT_H

#include "core/io/parquet/bytes.h"

typedef enum {
    PQ_THRIFT_ABSENT,
    PQ_THRIFT_TRUE,
    PQ_THRIFT_FALSE,
    PQ_THRIFT_I8,
    PQ_THRIFT_I16,
    PQ_THRIFT_I32,
    PQ_THRIFT_I64,
    PQ_THRIFT_DOUBLE,
    PQ_THRIFT_STRING,
    PQ_THRIFT_LIST,
    PQ_THRIFT_SET,
    PQ_THRIFT_MAP,
    PQ_THRIFT_STRUCT,
    PQ_THRIFT_UUID,
} pq_thrift_type;

/* All zeros when it is absent. */
typedef struct {
    pq_thrift_type type;
    int64_t number; /* of an integer or a flag */
    size_t count;   /* of a list of structs */
    dy_text bytes;  /* of a string, a struct or a list's items */
} pq_field;

enum { PQ_MOST_FIELDS = 16 };

/* Fields by their numbers. Those with higher numbers are passed over. */
typedef struct {
    pq_field at[PQ_MOST_FIELDS];
} pq_struct;

/* Takes a struct from the front of the bytes; false if it is cut or damaged. */
bool pq_take_struct(dy_text *rest, pq_struct *fields);
/* The struct that a field holds, or else one without fields. */
pq_struct pq_inner(pq_field field);
/* Takes the first of a list of structs, as a field. */
pq_field pq_next_item(pq_field *list);
/* The value for that key in a list of KeyValue; data is NULL without one. */
dy_text pq_find_pair(pq_field pairs, const char *key);

/* Writes a struct, field by field in ascending order. A failure is left in the context. */
typedef struct {
    dy_context *cx;
    dy_buffer *out;
    int last_field;
} pq_composer;

void pq_put_flag(pq_composer *to, int field, bool flag);
void pq_put_i32(pq_composer *to, int field, int64_t number);
void pq_put_i64(pq_composer *to, int field, int64_t number);
void pq_put_string(pq_composer *to, int field, dy_text text);
/* The items follow, each with PQ_ITEM for its field. */
void pq_put_list(pq_composer *to, int field, pq_thrift_type items, size_t count);
enum { PQ_ITEM = 0 };
pq_composer pq_begin(pq_composer *to, int field);
/* False if anything has failed. */
bool pq_end(pq_composer *inner);
void pq_put_empty(pq_composer *to, int field);
/* An item of a list of KeyValue. */
void pq_put_pair(pq_composer *to, const char *key, const char *value);

#endif
