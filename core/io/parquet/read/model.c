#include "core/io/parquet/read/model.h"

#include "core/io/parquet/labels.h"
#include "core/io/parquet/read/leaf.h"
#include "core/io/parquet/read/strings.h"
#include "core/table/block.h"
#include "core/table/convert.h"

/* Statistics hold a plain value, but without the length that a page puts before a string. */
static bool read_bound(dy_context *cx, pq_converter *converter, pq_field bound, dy_column *bounds,
                       size_t row) {
    const pq_node *leaf = converter->leaf;
    size_t width = leaf->width;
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

static const dy_column *read_bounds(dy_context *cx, const pq_file *file, const pq_node *leaf,
                                    const pq_chunk *chunk) {
    pq_struct statistics = pq_inner(chunk->statistics);
    bool signed_order = !pq_has_slices(leaf) && leaf->meaning != PQ_AS_UNSIGNED;
    bool spelt = leaf->type == DY_TEXT && leaf->meaning != PQ_AS_STRING;
    bool current = statistics.at[PQ_MIN].type && (file->has_orders || signed_order);
    if (spelt || leaf->type == DY_LOGICAL || leaf->physical == PQ_INT96 ||
        !(current || signed_order))
        return NULL;
    pq_converter converter;
    dy_column *bounds =
        dy_column_new(cx, leaf->type, dy_type_is_real(leaf->type) ? DY_FLOAT64 : DY_INT64, 2);
    if (!bounds || !pq_start_converter(cx, &converter, leaf))
        return NULL;
    dy_column_set_pool(bounds, pq_pool_of(&converter));
    bounds->utc = leaf->utc;
    if (!read_bound(cx, &converter, statistics.at[current ? PQ_MIN : PQ_OLD_MIN], bounds, 0) ||
        !read_bound(cx, &converter, statistics.at[current ? PQ_MAX : PQ_OLD_MAX], bounds, 1))
        return NULL;
    return dy_column_narrow(cx, bounds);
}

static bool check_fit(dy_context *cx, const pq_file *file, const pq_node *leaf, size_t group,
                      bool *fits) {
    pq_chunk chunk;
    pq_leaf_reader reader;
    if (!pq_find_chunk(cx, file, leaf, group, &chunk))
        return false;
    if (read_bounds(cx, file, leaf, &chunk))
        return true;
    if (dy_failed(cx) || !pq_start_leaf(cx, &reader, file, leaf, chunk.count) ||
        !pq_read_chunk(cx, &reader, &chunk, chunk.count))
        return false;
    *fits = !(reader.converter.changes & PQ_OVERFLOWED);
    return true;
}

/* Long whole numbers are mostly identifiers. If any is too long for an integer, text keeps them
 * all exact. */
static bool settle_type(dy_context *cx, const pq_file *file, pq_node *leaf) {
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

static const dy_column *bare_model(dy_context *cx, const pq_file *file, pq_node *node) {
    for (pq_node *leaf = node; leaf < node + node->size; leaf++)
        if (leaf->may_overflow && !settle_type(cx, file, leaf))
            return NULL;
    if (pq_is_nested(node))
        return dy_column_of_strings(cx, NULL, 0);
    pq_leaf_reader reader;
    if (!pq_start_leaf(cx, &reader, file, node, 0))
        return NULL;
    if (node->categorical) {
        if (!add_listed_levels(cx, pq_pool_of(&reader.converter), node->levels))
            return NULL;
        reader.column->type = DY_FACTOR;
        reader.column->ordered = node->ordered;
    }
    return reader.column;
}

const dy_column *pq_model_of(dy_context *cx, pq_file *file, size_t position) {
    pq_column *column = &file->columns[position];
    if (column->model)
        return column->model;
    const char *name = dy_pool_text(file->names, position).data;
    dy_scope scope = dy_scope_open(cx);
    const dy_column *bare = bare_model(cx, file, column->node);
    column->model =
        bare ? dy_retain(pq_apply_labels(cx, file->sidecar, name, bare, file->rows > 0)) : NULL;
    dy_scope_close(cx, scope);
    pq_name_column(cx, file, position);
    return column->model;
}

/* Whether the footer says that every value is in the chunk's dictionary. */
static bool is_all_indexed(const pq_chunk *chunk) {
    pq_field kinds = chunk->page_kinds;
    bool indexed = kinds.count > 0;
    while (indexed && kinds.count > 0) {
        pq_struct kind = pq_inner(pq_next_item(&kinds));
        int64_t encoding = kind.at[PQ_KIND_ENCODING].number;
        indexed = kind.at[PQ_KIND_TYPE].number == PQ_DICTIONARY_PAGE ||
                  encoding == PQ_PLAIN_DICTIONARY || encoding == PQ_RLE_DICTIONARY;
    }
    return indexed;
}

static bool add_levels(dy_context *cx, const pq_file *file, pq_column *column, size_t group,
                       dy_pool *levels) {
    pq_chunk chunk;
    pq_leaf_reader reader;
    if (!pq_find_chunk(cx, file, column->node, group, &chunk))
        return false;
    size_t count = is_all_indexed(&chunk) ? 0 : chunk.count;
    if (!pq_start_leaf(cx, &reader, file, column->node, count) ||
        !pq_use_pool(cx, &reader, levels) || !pq_read_chunk(cx, &reader, &chunk, count))
        return false;
    column->changes |= reader.converter.changes;
    return true;
}

bool pq_gather_levels(dy_context *cx, pq_file *file, size_t position) {
    const dy_column *model = pq_model_of(cx, file, position);
    if (!model || model->type != DY_FACTOR)
        return model != NULL;
    dy_pool *levels = dy_pool_copy(cx, model->pool);
    dy_column *complete = dy_column_copy(cx, model);
    if (!levels || !complete)
        return false;
    pq_column *column = &file->columns[position];
    for (size_t group = 0; group < file->group_count && !dy_failed(cx); group++) {
        dy_scope scope = dy_scope_open(cx);
        if (file->group_rows[group] > 0)
            add_levels(cx, file, column, group, levels);
        dy_scope_close(cx, scope);
    }
    dy_column_set_pool(complete, levels);
    column->model = dy_exchange(column->model, complete);
    return pq_name_column(cx, file, position);
}

const dy_column *pq_bounds_of(dy_context *cx, pq_file *file, size_t position, size_t group) {
    const dy_column *model = pq_model_of(cx, file, position);
    const pq_node *leaf = file->columns[position].node;
    /* A factor is ordered by its levels, and the statistics by bytes. */
    if (!model || model->type == DY_FACTOR || pq_is_nested(leaf))
        return NULL;
    pq_chunk chunk;
    const dy_column *bounds =
        pq_find_chunk(cx, file, leaf, group, &chunk) ? read_bounds(cx, file, leaf, &chunk) : NULL;
    return pq_name_column(cx, file, position) ? bounds : NULL;
}
