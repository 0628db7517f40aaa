#include "core/io/delimited/columns.h"

#include "core/io/delimited/batches.h"
#include "core/io/delimited/sidecar/design.h"
#include "core/io/delimited/warnings.h"
#include "core/io/part/part.h"
#include "core/io/text/codes.h"
#include "core/table/take.h"

static const cJSON *field_at(const dy_reading *in, size_t column) {
    return column < in->layout.width ? in->fields[column] : NULL;
}

/* `heads` are the header's names, over which those of a sidecar may prevail. */
static const char *name_at(const dy_reading *in, const dy_pool *heads, size_t column) {
    const cJSON *field = field_at(in, column);
    if (field && (in->layout.described || in->layout.header.body == in->layout.header.first))
        return dy_string_of(field, "name");
    return dy_pool_text(heads, column).data;
}

/* A string that a field calls a string and nothing more has no bearing on the others. */
static bool is_plain_string(const cJSON *field) {
    const char *type = dy_string_of(field, "type");
    return type && strcmp(type, "string") == 0 && !dy_member_of(field, "categories");
}

static dy_column_hint hint_for(const dy_reading *in, size_t column) {
    if (column >= in->layout.width)
        return (dy_column_hint){0};
    if (in->fields[column]) {
        dy_column_hint hint = dy_field_hint(in->sidecar, in->fields[column]);
        hint.keeps_strings = !is_plain_string(in->fields[column]);
        return hint;
    }
    size_t body = in->layout.header.body;
    return (dy_column_hint){.as_text = dy_may_hold_dotted_codes(
                                in->layout.rows + body, in->layout.row_count - body, column)};
}

static bool has_design(const dy_reading *in) {
    return in->sidecar && dy_member_of(in->sidecar->root, "descry:design");
}

/* Only the names are known before the rows are read. */
static const dy_selection *choose_by_name(const dy_reading *in, const dy_pool *heads) {
    dy_context *cx = in->cx;
    dy_table *schema = dy_table_new(cx, 0);
    const dy_column *unknown = dy_column_of_missing(cx, NULL, 0);
    for (size_t i = 0; schema && i < heads->count; i++)
        if (!dy_table_add_unique(cx, schema, name_at(in, heads, i), unknown))
            return NULL;
    return schema ? dy_part_begin(cx, in->options->part, schema, 0) : NULL;
}

static bool load_width(dy_reading *in, size_t width) {
    dy_context *cx = in->cx;
    const dy_part *part = in->options->part;
    dy_column_hint *hints = dy_alloc(cx, width, sizeof *hints);
    const dy_pool *heads = in->options->text_count > 0 || part
                               ? dy_header_names(cx, in->layout.rows, in->layout.header, width)
                               : NULL;
    /* A design keeps every row of its columns, which need not be among those that are wanted. */
    bool by_name = part && !dy_part_needs_types(part) && !has_design(in);
    in->needed = by_name && heads ? choose_by_name(in, heads) : NULL;
    if (!hints || dy_failed(cx))
        return false;
    in->in_batches = part && !has_design(in) && !(by_name && dy_part_holds_all_rows(part)) &&
                     dy_is_many_batches(in->source, in->piece_bytes);
    dy_column_use use = in->in_batches ? DY_LOAD_DIGEST : DY_LOAD_VALUES;
    dy_column_use others = in->needed ? DY_LOAD_NOTHING : use;
    for (size_t i = 0; i < width; i++) {
        hints[i] = heads && dy_keeps_as_text(in->options, name_at(in, heads, i))
                       ? (dy_column_hint){.as_text = true, .na_is_text = true}
                       : hint_for(in, i);
        hints[i].use = others;
    }
    for (size_t i = 0; in->needed && i < in->needed->count; i++)
        hints[in->needed->positions[i]].use = use;
    dy_load_request request = {in->source, &in->layout, in->options,    hints,
                               width,      others,      in->piece_bytes};
    return dy_load(cx, &request, &in->loaded);
}

/* Whether a column that only long rows brought to light may be wanted, or be one to keep as text.
 */
static bool needs_extra_columns(const dy_reading *in) {
    if (in->loaded.count <= in->layout.width || (in->options->text_count == 0 && !in->needed))
        return false;
    const dy_pool *heads =
        dy_header_names(in->cx, in->layout.rows, in->layout.header, in->loaded.count);
    for (size_t i = in->layout.width; heads && i < heads->count; i++)
        if (in->needed || dy_keeps_as_text(in->options, name_at(in, heads, i)))
            return true;
    return false;
}

bool dy_load_columns(dy_reading *in) {
    if (!load_width(in, in->layout.width))
        return false;
    return needs_extra_columns(in) ? load_width(in, in->loaded.count) : !dy_failed(in->cx);
}

const dy_column *dy_type_column(const dy_reading *in, size_t position, const char *name,
                                const dy_column *column) {
    dy_context *cx = in->cx;
    const cJSON *field = field_at(in, position);
    if (!dy_keeps_as_text(in->options, name)) {
        dy_inference how = {.name = field || cx->notify ? name : NULL,
                            .decimal = in->layout.decimal};
        if (column == in->loaded.columns[position] && !field)
            dy_describe_digest(&in->loaded, position, &how);
        return field ? dy_field_apply(cx, in->sidecar, field, column, &how)
                     : dy_infer_type(cx, column, &how);
    }
    if (!field)
        return column;
    dy_column *titled = dy_column_copy(cx, column);
    return titled && dy_column_set_label(cx, titled, dy_string_of(field, "title")) ? titled : NULL;
}

/* With a part, `schema` gets every column without rows, and `table` those that were read. */
static bool add_column(const dy_reading *in, dy_table *table, dy_table *schema,
                       const dy_table *heads, size_t position) {
    dy_context *cx = in->cx;
    const char *name = name_at(in, heads->names, position);
    dy_scope scope = dy_scope_open(cx);
    const dy_column *column = dy_type_column(in, position, name, in->loaded.columns[position]);
    if (column && !column->label && heads->columns[position]->label) {
        dy_column *labelled = dy_column_copy(cx, column);
        if (labelled)
            dy_column_inherit_label(labelled, heads->columns[position]);
        column = labelled;
    }
    bool ok = !schema || dy_table_add_unique(cx, schema, name, dy_column_slice(cx, column, 0, 0));
    if (ok && table)
        ok =
            dy_table_add_unique(cx, table, schema ? dy_table_name(schema, position) : name, column);
    dy_scope_close(cx, scope);
    return ok && dy_proceed(cx);
}

static bool add_columns(const dy_reading *in, dy_table *table, dy_table *schema,
                        const dy_table *heads) {
    const dy_column *unknown = in->needed ? dy_column_of_missing(in->cx, NULL, 0) : NULL;
    for (size_t i = 0, next = 0; i < heads->count; i++) {
        bool read = !in->needed || (next < in->needed->count && in->needed->positions[next] == i);
        next += read;
        if (read ? !add_column(in, table, schema, heads, i)
                 : !dy_table_add_unique(in->cx, schema, name_at(in, heads->names, i), unknown))
            return false;
    }
    return true;
}

static void warn_of_separator(const dy_reading *in) {
    if (in->options->separator || in->layout.described)
        return;
    if (in->spaced && in->spacing_warning)
        dy_warn(in->cx, "%s", in->spacing_warning);
    else if (in->spaced)
        dy_notify(in->cx, DY_NOTE, "split its rows at spaces; --sep=, keeps each whole");
    else if (in->loaded.count == 1)
        dy_warn_of_one_column(in->cx, &in->layout);
}

static bool set_weight(const dy_reading *in, dy_table *table) {
    const char *weight = in->sidecar ? dy_string_of(in->sidecar->root, "descry:weight") : NULL;
    size_t position = weight ? dy_table_find(table, weight) : DY_NO_COLUMN;
    return !weight || !field_at(in, position) || dy_keeps_as_text(in->options, weight) ||
           dy_table_set_weight(in->cx, table, weight);
}

const dy_table *dy_finish_table(dy_reading *in) {
    dy_context *cx = in->cx;
    dy_part *part = in->options->part;
    dy_table *table = in->in_batches ? NULL : dy_table_new(cx, in->loaded.rows);
    dy_table *schema = part ? dy_table_new(cx, 0) : NULL;
    const dy_table *heads =
        dy_header_columns(cx, in->layout.rows, in->layout.header, in->loaded.count, in->options);
    if (dy_failed(cx))
        return NULL;
    warn_of_separator(in);
    dy_warn_of_rows(cx, in->source, &in->layout, &in->loaded, heads);
    /* The sidecar's positions of rows do not fit a digest. */
    bool places_rows = in->sidecar && in->sidecar->current;
    if (in->in_batches && places_rows)
        in->sidecar->current = false;
    if (!add_columns(in, table, schema, heads) || !set_weight(in, part ? schema : table))
        return NULL;
    /* The first rows are no sample, and nobody would take them for one. */
    bool first_rows = in->options->row_limit > 0 && in->loaded.rows >= in->options->row_limit;
    if (has_design(in) && !first_rows && !dy_sidecar_apply_design(cx, in->sidecar, table))
        return NULL;
    if (!part)
        return table;
    const dy_selection *needed = dy_part_begin(cx, part, schema, in->loaded.likely_rows);
    bool ok = needed && (table ? dy_part_take(cx, part, table)
                               : dy_give_batches(in, schema, needed, places_rows));
    return ok ? schema : NULL;
}
