/* Describing a table as a Table Schema. What the standard has no place for goes in properties whose
 * names start with descry. */
#include "core/io/delimited/sidecar/design.h"
#include "core/table/block.h"
#include "core/table/codebook.h"

#include <inttypes.h>

enum { MOST_UNLABELLED = 100 }; /* values that are listed to make the categories complete */

cJSON *dy_json_attach(dy_context *cx, cJSON *parent, const char *name, cJSON *item) {
    if (parent && item &&
        (name ? cJSON_AddItemToObjectCS(parent, name, item) : cJSON_AddItemToArray(parent, item)))
        return item;
    cJSON_Delete(item);
    dy_set_error(cx, DY_NO_MEMORY, "out of memory");
    return NULL;
}

static void add_string(dy_context *cx, cJSON *parent, const char *name, const char *text) {
    if (text)
        dy_json_attach(cx, parent, name, cJSON_CreateString(text));
}

static void add_integer(dy_context *cx, cJSON *parent, const char *name, int64_t value) {
    char text[DY_NUMBER_SIZE];
    dy_format_integer(value, text);
    dy_json_attach(cx, parent, name, cJSON_CreateRaw(text));
}

static void add_labelled(dy_context *cx, cJSON *list, const dy_column *values,
                         const dy_column *labels) {
    for (size_t i = 0; i < values->length; i++) {
        char buffer[DY_NUMBER_SIZE];
        cJSON *item = dy_json_attach(cx, list, NULL, cJSON_CreateObject());
        add_string(cx, item, "value", dy_get_text(values, i, buffer).data);
        add_string(cx, item, "label", dy_get_text(labels, i, NULL).data);
    }
}

/* The standard's categories are whole numbers with distinct labels, and cover every value. Returns
 * a flag for each 16-bit value that is in the column or labelled; NULL where they do not fit. */
static const uint8_t *list_categories(dy_context *cx, const dy_column *column) {
    const dy_codebook *book = column->codebook;
    if (column->type != DY_INTEGER || column->storage > DY_INT16 ||
        !dy_type_is_numeric(book->codes->type))
        return NULL;
    uint8_t *listed = dy_alloc_zero(cx, UINT16_MAX + 1, 1);
    dy_pool *labels = dy_pool_new(cx);
    for (size_t i = 0; listed && labels && i < book->codes->length; i++) {
        double code = dy_get_double(book->codes, i);
        if (!(code > INT16_MIN && code <= INT16_MAX) || code != (int16_t)code ||
            dy_pool_add(cx, labels, dy_get_text(book->labels, i, NULL)) != (int32_t)i)
            return NULL;
        listed[(uint16_t)(int16_t)code] = 1;
    }
    size_t unlabelled = 0;
    int64_t buffer[DY_BLOCK];
    for (size_t start = 0; listed && labels && start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const int64_t *values = dy_read_integers(column, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            if (!listed[(uint16_t)values[i]] & (values[i] != DY_MISSING)) {
                listed[(uint16_t)values[i]] = 1;
                unlabelled++;
            }
    }
    return labels && unlabelled <= MOST_UNLABELLED ? listed : NULL;
}

static void add_value_labels(dy_context *cx, cJSON *field, const dy_column *column) {
    const dy_codebook *book = column->codebook;
    const uint8_t *listed = list_categories(cx, column);
    cJSON *list =
        dy_json_attach(cx, field, listed ? "categories" : "descry:labels", cJSON_CreateArray());
    if (!listed) {
        add_labelled(cx, list, book->codes, book->labels);
        return;
    }
    size_t next = 0;
    for (int value = INT16_MIN; value <= INT16_MAX; value++) {
        if (!listed[(uint16_t)value])
            continue;
        cJSON *item = dy_json_attach(cx, list, NULL, cJSON_CreateObject());
        add_integer(cx, item, "value", value);
        if (next < book->codes->length && dy_get_double(book->codes, next) == value)
            add_string(cx, item, "label", dy_get_text(book->labels, next++, NULL).data);
    }
}

static void add_missing_codes(dy_context *cx, cJSON *field, const dy_codebook *book) {
    if (book->missing_codes->length > 0) {
        cJSON *list = dy_json_attach(cx, field, "missingValues", cJSON_CreateArray());
        add_string(cx, dy_json_attach(cx, list, NULL, cJSON_CreateObject()), "value", "");
        add_labelled(cx, list, book->missing_codes, book->missing_labels);
    }
    cJSON *range = book->has_range
                       ? dy_json_attach(cx, field, "descry:missingRange", cJSON_CreateArray())
                       : NULL;
    for (size_t i = 0; range && i < 2; i++) {
        char text[DY_NUMBER_SIZE];
        dy_format_double(i == 0 ? book->range_low : book->range_high, text);
        add_string(cx, range, NULL, text);
    }
}

typedef struct {
    dy_buffer *steps; /* each after a space; NULL without any */
    size_t last;      /* row, from 1 */
} row_list;

static bool add_step(dy_context *cx, row_list *list, size_t row) {
    char step[1 + DY_NUMBER_SIZE] = " ";
    size_t size = 1 + dy_format_integer((int64_t)(row - list->last), step + 1);
    list->last = row;
    if (!list->steps)
        list->steps = dy_buffer_new(cx);
    return list->steps && dy_buffer_append(cx, list->steps, step, size);
}

/* The text has an empty field for every kind of missing, so the rows of each code are kept here. */
static void add_reasons(dy_context *cx, cJSON *field, const dy_column *reasons) {
    row_list *lists = dy_alloc_zero(cx, reasons->pool->count, sizeof *lists);
    int32_t buffer[DY_BLOCK];
    for (size_t start = 0; start < reasons->length && !dy_failed(cx); start += DY_BLOCK) {
        size_t count = dy_block_size(start, reasons->length);
        const int32_t *codes = dy_read_codes(reasons, start, count, buffer);
        for (size_t i = 0; i < count; i++) {
            if (codes[i] < 0)
                continue;
            if (!add_step(cx, &lists[codes[i]], start + i + 1))
                return;
        }
    }
    cJSON *list = dy_json_attach(cx, field, "descry:missingRows", cJSON_CreateArray());
    for (size_t code = 0; code < reasons->pool->count && !dy_failed(cx); code++) {
        if (!lists[code].steps)
            continue;
        cJSON *item = dy_json_attach(cx, list, NULL, cJSON_CreateObject());
        add_string(cx, item, "value", dy_pool_text(reasons->pool, code).data);
        add_string(cx, item, "steps", lists[code].steps->data + 1);
    }
}

static void add_field(dy_context *cx, cJSON *fields, const char *name, const dy_column *column) {
    static const char *const types[] = {
        [DY_LOGICAL] = "boolean",  [DY_INTEGER] = "integer", [DY_DOUBLE] = "number",
        [DY_TEXT] = "string",      [DY_FACTOR] = "string",   [DY_DATE] = "date",
        [DY_DATETIME] = "datetime"};
    dy_scope scope = dy_scope_open(cx);
    cJSON *field = dy_json_attach(cx, fields, NULL, cJSON_CreateObject());
    add_string(cx, field, "name", name);
    add_string(cx, field, "type", types[column->type]);
    add_string(cx, field, "title", column->label);
    if (column->type == DY_FACTOR) {
        cJSON *levels = dy_json_attach(cx, field, "categories", cJSON_CreateArray());
        for (size_t i = 0; i < column->pool->count; i++)
            add_string(cx, levels, NULL, dy_pool_text(column->pool, i).data);
        if (column->ordered)
            dy_json_attach(cx, field, "categoriesOrdered", cJSON_CreateTrue());
    }
    if (column->utc)
        dy_json_attach(cx, field, "descry:utc", cJSON_CreateTrue());
    if (dy_has_value_labels(column))
        add_value_labels(cx, field, column);
    if (column->codebook)
        add_missing_codes(cx, field, column->codebook);
    if (column->reasons)
        add_reasons(cx, field, column->reasons);
    dy_scope_close(cx, scope);
}

const dy_buffer *dy_sidecar_text(dy_context *cx, const dy_table *table, dy_checksum written) {
    cJSON *root = cJSON_CreateObject();
    add_string(cx, root, "$schema", "https://datapackage.org/profiles/2.0/tableschema.json");
    cJSON *own = dy_json_attach(cx, root, "descry:file", cJSON_CreateObject());
    add_integer(cx, own, "version", DY_SIDECAR_VERSION);
    add_integer(cx, own, "bytes", (int64_t)written.bytes);
    const char *weight = dy_sidecar_weight(table);
    if (weight)
        add_string(cx, root, "descry:weight", weight);
    dy_sidecar_add_design(cx, root, table);
    cJSON *fields = dy_json_attach(cx, root, "fields", cJSON_CreateArray());
    for (size_t i = 0; i < table->count && !dy_failed(cx) && dy_proceed(cx); i++)
        add_field(cx, fields, dy_table_name(table, i), table->columns[i]);
    if (dy_schema_lists_rows(root))
        add_string(cx, own, "crc32", dy_format(cx, "%08" PRIx32, written.crc));

    char *json = dy_failed(cx) ? NULL : cJSON_Print(root);
    cJSON_Delete(root);
    if (!json)
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
    dy_buffer *text = json ? dy_buffer_new(cx) : NULL;
    bool ok = text && dy_buffer_append(cx, text, json, strlen(json)) &&
              dy_buffer_append(cx, text, "\n", 1);
    cJSON_free(json);
    return ok ? text : NULL;
}
