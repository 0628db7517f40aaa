#include "core/io/parquet/read/model.h"

#include "core/io/parquet/labels.h"
#include "core/io/parquet/read/leaf.h"
#include "core/table/block.h"
#include "core/table/convert.h"

/* Statistics hold a plain value, but without the length that a page puts before a string. */
static bool read_bound(dy_context *cx, pq_converter *converter, pq_field bound, dy_column *bounds,
                       size_t row) {
    const pq_node *leaf = converter->leaf;
    size_t width = leaf->physical == PQ_BOOLEAN ? 1 : leaf->width;
    pq_values *values = dy_alloc(cx, 1, sizeof *values);
    if (!values || bound.type != PQ_THRIFT_STRING || (width > 0 && bound.bytes.size != width))
        return false;
    values->count = 1;
    values->slices[0] = bound.bytes;
    values->words[0] = pq_has_slices(leaf) ? 0 : pq_load(bound.bytes.data, width);
    if (!pq_make_cells(cx, converter, values))
        return false;
    memcpy((uint64_t *)bounds->data + row, values->words, sizeof *values->words);
    return !(converter->changes & ~(unsigned)PQ_ROUNDED) && !dy_is_missing(bounds, row);
}

static const dy_column *read_bounds(dy_context *cx, const dy_parquet *file, const pq_node *leaf,
                                    const pq_struct *statistics) {
    bool signed_order = !pq_has_slices(leaf) && leaf->meaning != PQ_AS_UNSIGNED;
    bool spelt = leaf->type == DY_TEXT && leaf->meaning != PQ_AS_STRING;
    bool current = statistics->at[PQ_MIN].type && (file->has_orders || signed_order);
    if (spelt || leaf->physical == PQ_INT96 || !(current || signed_order))
        return NULL;
    pq_converter converter;
    dy_column *bounds =
        dy_column_new(cx, leaf->type, dy_type_is_real(leaf->type) ? DY_FLOAT64 : DY_INT64, 2);
    if (!bounds || !pq_start_converter(cx, &converter, leaf))
        return NULL;
    dy_column_set_pool(bounds, converter.pool);
    bounds->utc = leaf->utc;
    if (!read_bound(cx, &converter, statistics->at[current ? PQ_MIN : PQ_OLD_MIN], bounds, 0) ||
        !read_bound(cx, &converter, statistics->at[current ? PQ_MAX : PQ_OLD_MAX], bounds, 1))
        return NULL;
    return dy_column_narrow(cx, bounds);
}

static bool check_fit(dy_context *cx, const dy_parquet *file, const pq_node *leaf, size_t group,
                      bool *fits) {
    pq_chunk chunk;
    pq_leaf_reader reader;
    if (!pq_find_chunk(cx, file, leaf, group, &chunk))
        return false;
    pq_struct statistics = pq_inner(chunk.statistics);
    if (read_bounds(cx, file, leaf, &statistics))
        return true;
    if (dy_failed(cx) || !pq_start_leaf(cx, &reader, file, leaf, chunk.count) ||
        !pq_read_chunk(cx, &reader, &chunk, chunk.count))
        return false;
    *fits = !(reader.converter.changes & PQ_OVERFLOWED);
    return true;
}

/* Long whole numbers are mostly identifiers. If any is too long for an integer, text keeps them
 * all exact. */
static bool settle_type(dy_context *cx, const dy_parquet *file, pq_node *leaf) {
    bool ok = true, fits = true;
    for (size_t group = 0; ok && fits && group < file->group_count; group++) {
        dy_scope scope = dy_scope_open(cx);
        ok = check_fit(cx, file, leaf, group, &fits);
        dy_scope_close(cx, scope);
    }
    leaf->type = fits ? leaf->type : DY_TEXT;
    return ok;
}

static bool add_listed_levels(dy_context *cx, dy_pool *pool, dy_text list) {
    for (const char *mark; list.size > 0 && (mark = memchr(list.data, ';', list.size));) {
        dy_text digits, level;
        int64_t size;
        if (!pq_take(&list, (size_t)(mark - list.data) + 1, &digits) ||
            !dy_parse_integer((dy_text){digits.data, digits.size - 1}, &size) ||
            !pq_take(&list, (uint64_t)size, &level) || !pq_is_text(level))
            return dy_fail(cx, "it is damaged: its categories cannot be read");
        if (dy_pool_add(cx, pool, level) < 0)
            return false;
    }
    return true;
}

/* Arrow keeps the order of categories only as the order of the dictionaries. */
static bool gather_levels(dy_context *cx, const dy_parquet *file, const pq_node *leaf,
                          pq_leaf_reader *reader) {
    if (leaf->levels.data)
        return add_listed_levels(cx, reader->converter.pool, leaf->levels);
    for (size_t group = 0; group < file->group_count; group++) {
        pq_chunk chunk;
        if (!pq_find_chunk(cx, file, leaf, group, &chunk) || !pq_read_chunk(cx, reader, &chunk, 0))
            return false;
    }
    return true;
}

static const dy_column *bare_model(dy_context *cx, const dy_parquet *file, pq_node *node) {
    for (pq_node *leaf = node; leaf < node + node->size; leaf++)
        if (leaf->may_overflow && !settle_type(cx, file, leaf))
            return NULL;
    if (pq_is_nested(node))
        return dy_column_of_strings(cx, NULL, 0);
    pq_leaf_reader reader;
    if (!pq_start_leaf(cx, &reader, file, node, 0))
        return NULL;
    if (node->categorical) {
        if (!gather_levels(cx, file, node, &reader))
            return NULL;
        reader.column->type = DY_FACTOR;
        reader.column->ordered = node->ordered;
    }
    return reader.column;
}

const dy_column *pq_model_of(dy_context *cx, dy_parquet *file, size_t position) {
    pq_column *column = &file->columns[position];
    if (column->model)
        return column->model;
    const char *name = dy_pool_text(file->names, position).data;
    dy_scope scope = dy_scope_open(cx);
    const dy_column *bare = bare_model(cx, file, column->node);
    column->model = bare ? dy_retain(pq_apply_labels(cx, file->sidecar, name, bare)) : NULL;
    dy_scope_close(cx, scope);
    dy_prefix_error(cx, "column `%s`", name);
    return column->model;
}

bool dy_parquet_describe(dy_context *cx, dy_parquet *file, size_t column, size_t group,
                         dy_parquet_statistics *statistics) {
    *statistics = (dy_parquet_statistics){.may_have_missing = true, .may_have_values = true};
    const dy_column *model = pq_model_of(cx, file, column);
    const pq_node *leaf = file->columns[column].node;
    pq_chunk chunk;
    if (!model || pq_is_nested(leaf) || !pq_find_chunk(cx, file, leaf, group, &chunk))
        return !dy_failed(cx);
    pq_struct fields = pq_inner(chunk.statistics);
    dy_scope scope = dy_scope_open(cx);
    const dy_column *bounds = dy_scope_return(cx, scope, read_bounds(cx, file, leaf, &fields));
    statistics->bounds = model->type == DY_FACTOR ? NULL : bounds;
    /* NaN and the lowest integer are no nulls in the file, but are read as missing. */
    bool only_nulls_missing = leaf->type == DY_TEXT || (bounds && leaf->meaning != PQ_AS_FLOAT);
    pq_field nulls = fields.at[PQ_NULLS];
    statistics->may_have_missing = !nulls.type || nulls.number != 0 || !only_nulls_missing;
    statistics->may_have_values = !nulls.type || (size_t)nulls.number != chunk.count;
    return !dy_failed(cx);
}
