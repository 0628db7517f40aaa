#include "core/io/parquet/labels.h"

#include "core/group/index.h"
#include "core/io/delimited/sidecar/sidecar.h"

static const char schema_key[] = "descry:schema";
static const char unit_key[] = "descry:unit", time_key[] = "descry:time";

static const char *if_in(const dy_table *table, const char *name) {
    return name && dy_table_column(table, name) ? name : NULL;
}

/* An index is stored as a declared panel, which has one column for the unit and one for the time.
 */
static dy_roles panel_of(const dy_table *table) {
    const dy_index *index = table->roles.index;
    dy_roles panel = table->roles;
    if (index && index->units && index->keys->count == (index->timeline ? 2 : 1))
        panel = (dy_roles){.unit = dy_table_name(index->keys, 0),
                           .time = index->timeline ? dy_table_name(index->keys, 1) : NULL};
    return (dy_roles){.unit = if_in(table, panel.unit), .time = if_in(table, panel.time)};
}

/* Without the reasons for missing, which go with their rows. */
static const dy_buffer *describe(dy_context *cx, const dy_table *table) {
    dy_table *described = dy_table_like(cx, table);
    for (size_t i = 0; described && i < table->count; i++) {
        dy_column *column = dy_column_copy(cx, table->columns[i]);
        if (!dy_table_add(cx, described, dy_table_name(table, i), column))
            return NULL;
        dy_column_set_reasons(column, NULL);
    }
    return described ? dy_sidecar_text(cx, described, (dy_checksum){0}) : NULL;
}

size_t pq_put_labels(pq_composer *to, const dy_table *table) {
    const dy_buffer *schema = describe(to->cx, table);
    if (!schema)
        return 0;
    cJSON_Minify(schema->data);
    dy_roles panel = panel_of(table);
    const char *const pairs[][2] = {
        {schema_key, schema->data}, {unit_key, panel.unit}, {time_key, panel.time}};
    size_t count = 0;
    for (size_t i = 0; i < DY_COUNT(pairs); i++)
        if (pairs[i][1]) {
            pq_put_pair(to, pairs[i][0], pairs[i][1]);
            count++;
        }
    return count;
}

const dy_sidecar *pq_read_labels(dy_context *cx, pq_field pairs) {
    dy_text json = pq_find_pair(pairs, schema_key);
    if (!json.data || dy_failed(cx))
        return NULL;
    const dy_sidecar *sidecar = dy_sidecar_parse(cx, "its metadata", json);
    if (sidecar && sidecar->names)
        return sidecar;
    if (cx->error.status == DY_INVALID)
        dy_clear_error(cx);
    dy_warn(cx, "its labels are damaged, or from a later version of descry, and were left out");
    return NULL;
}

/* Another program may carry the metadata over while it changes a column's type. So the file decides
 * the type, and the labels of values stay only where they can still mean the same. */
const dy_column *pq_apply_labels(dy_context *cx, const dy_sidecar *sidecar, const char *name,
                                 const dy_column *column, bool has_rows) {
    int32_t code = sidecar ? dy_pool_find(sidecar->names, dy_text_of(name)) : -1;
    if (code < 0)
        return column;
    const dy_column *described =
        dy_field_apply(cx, sidecar, sidecar->fields[code], dy_column_of_missing(cx, NULL, 0),
                       &(dy_inference){.name = name});
    dy_column *result = described ? dy_column_copy(cx, column) : NULL;
    if (!result)
        return NULL;
    dy_column_inherit_label(result, described);
    if (described->type == column->type ||
        (dy_type_is_numeric(described->type) && dy_type_is_numeric(column->type)))
        dy_column_set_codebook(result, described->codebook);
    if (!has_rows && described->type == DY_FACTOR && column->type == DY_FACTOR)
        dy_column_set_pool(result, described->pool);
    return result;
}

static const char *role_named(dy_context *cx, const dy_table *table, dy_text name) {
    return name.data ? if_in(table, dy_copy_text(cx, name.data, name.size)) : NULL;
}

bool pq_apply_roles(dy_context *cx, const dy_sidecar *sidecar, pq_field pairs, dy_table *table) {
    const char *weight = sidecar ? dy_string_of(sidecar->root, "descry:weight") : NULL;
    dy_table_set_roles(table,
                       (dy_roles){.weight = role_named(cx, table, dy_text_of(weight)),
                                  .unit = role_named(cx, table, pq_find_pair(pairs, unit_key)),
                                  .time = role_named(cx, table, pq_find_pair(pairs, time_key))});
    return !dy_failed(cx);
}
