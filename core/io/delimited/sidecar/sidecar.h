/* The Frictionless Table Schema beside a delimited file: for a.csv it is a.csv.schema.json or,
 * where there is none, a.schema.json. */
#ifndef DY_IO_DELIMITED_SIDECAR_SIDECAR_H
#define DY_IO_DELIMITED_SIDECAR_SIDECAR_H

#include "core/io/delimited/load/load.h"
#include "core/io/delimited/sidecar/checksum.h"

#include <cjson/cJSON.h>

enum { DY_SIDECAR_VERSION = 1 }; /* of the properties whose names start with descry */

typedef struct dy_sidecar {
    const char *file_name;
    cJSON *root;
    const dy_pool *names; /* NULL when the document is not a Table Schema */
    const cJSON **fields; /* by the code of the name */
    bool repeats_names;   /* so `names` are numbered, as those of columns are */
    bool own;             /* descry wrote it, so the data holds no missing codes */
    bool current;         /* and the data has not changed since */
} dy_sidecar;

/* NULL without an error when the file has none. */
dy_sidecar *dy_sidecar_of(dy_context *cx, const dy_source *data);
dy_sidecar *dy_sidecar_parse(dy_context *cx, const char *file_name, dy_text json);

/* For each of the layout's columns, its field or NULL. Warns where the two do not go together.
 * A `brief` read is of the first rows, and must not take long over a large file. */
const cJSON **dy_sidecar_match(dy_context *cx, dy_sidecar *sidecar, const dy_source *source,
                               const dy_layout *layout, bool brief);
dy_column_hint dy_field_hint(const dy_sidecar *sidecar, const cJSON *field);
/* The column as dy_load gave it, with the field's type and metadata. Where the data contradicts the
 * field, the data prevails, with a warning. */
const dy_column *dy_field_apply(dy_context *cx, const dy_sidecar *sidecar, const cJSON *field,
                                const dy_column *column, const dy_inference *how);

/* Where the sidecar of a file that is being written goes: a.schema.json, unless that would destroy
 * the sidecar of another file, such as a.tsv, or some other document. */
typedef struct {
    const char *path; /* NULL when there is no such place */
    bool required;    /* without one there, the file would be read with another's */
} dy_sidecar_place;

bool dy_place_sidecar(dy_context *cx, const char *data_path, dy_sidecar_place *place);
/* The sidecar of a table that was written as that text. The CRC matters only where a column has
 * reasons for missing. */
const dy_buffer *dy_sidecar_text(dy_context *cx, const dy_table *table, dy_checksum written);
/* Whether some field of the schema holds positions of rows, which only the same text will fit. */
bool dy_schema_lists_rows(const cJSON *root);

/* Appends to an array when `name` is NULL. A failure sets the error, and passes through as NULL. */
cJSON *dy_json_attach(dy_context *cx, cJSON *parent, const char *name, cJSON *item);

/* NULL when the object is NULL, or has no such member. */
static inline const cJSON *dy_member_of(const cJSON *object, const char *name) {
    return cJSON_GetObjectItemCaseSensitive(object, name);
}

static inline const char *dy_string_of(const cJSON *object, const char *name) {
    return cJSON_GetStringValue(dy_member_of(object, name));
}

#endif
