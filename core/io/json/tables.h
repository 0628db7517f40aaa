/* Tables from the shapes that JSON gives them. Each function starts at the cursor. */
#ifndef DY_IO_JSON_TABLES_H
#define DY_IO_JSON_TABLES_H

#include "core/io/json/cursor.h"
#include "core/io/part/passes.h"

/* Records that may be read more than once. */
typedef struct {
    dy_json_cursor *json;
    const dy_read_options *options;
    size_t start; /* of the members */
    dy_json_members members;
    dy_buffer *places;   /* for a pass of some columns, after one of all has filled it; or NULL */
    size_t fields, rows; /* as the last pass found */
} dy_json_passes;

/* Objects, whose nested objects give dotted names and whose arrays stay JSON text. The job is a
 * dy_json_passes. NULL without an error at a member that is neither an object nor null. */
dy_pass dy_json_record_pass;
/* Arrays. Without `names`, the first is the header if it holds only strings. NULL without an error
 * at a member that is no array. */
const dy_table *dy_json_rows(dy_context *cx, dy_json_cursor *json, dy_json_members members,
                             const dy_column *names, const dy_read_options *options);
/* An object of arrays of one length, or of objects with the same keys. Such keys become a first
 * column, unless they only count the rows. */
const dy_table *dy_json_columns(dy_context *cx, dy_json_cursor *json,
                                const dy_read_options *options);
/* The single values of one array or object. */
const dy_column *dy_json_values(dy_context *cx, dy_json_cursor *json, const char *name,
                                const dy_read_options *options);

#endif
