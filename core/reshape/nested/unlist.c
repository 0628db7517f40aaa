#include "core/reshape/nested/unlist.h"

#include "core/reshape/bind.h"
#include "core/reshape/nested/nested.h"
#include "core/table/block.h"
#include "core/table/builder.h"
#include "core/table/convert.h"
#include "core/table/result.h"
#include "core/table/take.h"

typedef struct {
    const dy_value *list; /* on the path to the current leaf */
    size_t position;
    dy_builder *ids; /* text, with a value for each leaf so far */
    bool named;
} level;

typedef struct {
    const dy_unlist_options *options;
    level *levels;
    size_t level_count, depth; /* the latter of the deepest leaf that was kept */
    dy_buffer *tables;
} collector;

static dy_table *row_of_column(dy_context *cx, const dy_value *leaf, dy_table *row) {
    for (size_t i = 0; i < leaf->column->length; i++) {
        char numbered[DY_NUMBER_SIZE + 1] = "V";
        dy_format_integer((int64_t)i + 1, numbered + 1);
        const char *name = dy_value_name(leaf, i);
        const dy_column *value =
            leaf->column->length == 1 ? leaf->column : dy_column_slice(cx, leaf->column, i, 1);
        if (!dy_table_add_unique(cx, row, name ? name : numbered, value))
            return NULL;
    }
    return row;
}

/* A matrix's first column stands for its row names, which are kept only on request. */
static const dy_table *table_of_leaf(dy_context *cx, const dy_value *leaf, const char *row_names) {
    const dy_table *table = leaf->table;
    bool matrix = dy_is_matrix(leaf);
    if (table && !matrix && !row_names)
        return table;
    dy_table *result = dy_table_new(cx, table ? table->rows : 1);
    if (!result)
        return NULL;
    if (row_names) {
        const dy_column *names;
        if (table)
            names = matrix ? table->columns[0] : dy_column_counting(cx, table->rows);
        else
            names = dy_column_of_missing(cx, NULL, 1);
        if (!dy_table_add(cx, result, row_names, names))
            return NULL;
    }
    if (!table)
        return row_of_column(cx, leaf, result);
    for (size_t i = matrix; i < table->count; i++)
        if (!dy_table_add_unique(cx, result, dy_table_name(table, i), table->columns[i]))
            return NULL;
    return result;
}

static bool append_id(dy_context *cx, level *at) {
    char number[DY_NUMBER_SIZE];
    if (!at->list->names)
        return dy_append_text(
            cx, at->ids, (dy_text){number, dy_format_integer((int64_t)at->position + 1, number)});
    at->named = true;
    const char *name = dy_value_name(at->list, at->position);
    return dy_append_text(cx, at->ids, dy_text_of(name ? name : ""));
}

static bool add_leaf(dy_context *cx, collector *all, const dy_value *leaf, size_t depth) {
    if (leaf->kind == DY_VALUE_NULL || (leaf->column && leaf->column->length == 0))
        return true;
    if (!dy_list_is_data(leaf))
        return dy_fail(cx, "the list holds %s, which a table cannot", dy_value_describe(leaf));
    dy_scope scope = dy_scope_open(cx);
    const dy_table *table =
        dy_scope_return(cx, scope, table_of_leaf(cx, leaf, all->options->row_names));
    if (!table || !dy_proceed(cx) || !dy_buffer_append(cx, all->tables, &table, sizeof table))
        return false;
    all->depth = dy_max_size(all->depth, depth);
    for (size_t i = 0; all->options->id_count && i < all->level_count; i++)
        if (!(i < depth ? append_id(cx, &all->levels[i])
                        : dy_append_missing(cx, all->levels[i].ids)))
            return false;
    return true;
}

static bool collect(dy_context *cx, collector *all, const dy_value *value, size_t depth) {
    if (value->kind != DY_VALUE_LIST)
        return add_leaf(cx, all, value, depth);
    level *at = &all->levels[depth];
    at->list = value;
    for (at->position = 0; at->position < value->count; at->position++)
        if (!collect(cx, all, value->items[at->position], depth + 1))
            return false;
    return true;
}

static const dy_column *finish_ids(dy_context *cx, const level *at,
                                   const dy_unlist_options *options) {
    const dy_column *ids = dy_builder_finish(cx, at->ids);
    if (!ids || options->ids == DY_IDS_PLAIN)
        return ids && !at->named ? dy_column_cast(cx, ids, DY_INTEGER) : ids;
    ids = dy_column_cast(cx, ids, DY_FACTOR);
    dy_column *factor = ids ? dy_column_copy(cx, ids) : NULL;
    if (factor)
        factor->ordered = options->ids == DY_IDS_ORDERED;
    return factor;
}

static const char *id_name(dy_context *cx, const dy_unlist_options *options, size_t at,
                           size_t depth) {
    if (options->id_count == depth || depth == 1)
        return options->id_names[at];
    return dy_format(cx, "%s.%zu", options->id_names[0], at + 1);
}

dy_table *dy_unlist(dy_context *cx, const dy_value *list, const dy_unlist_options *options) {
    collector all = {.options = options, .level_count = (size_t)list->depth};
    all.levels = dy_alloc_zero(cx, all.level_count, sizeof *all.levels);
    all.tables = dy_buffer_new(cx);
    for (size_t i = 0; all.levels && i < all.level_count; i++)
        all.levels[i].ids = dy_builder_new(cx, DY_TEXT);
    if (dy_failed(cx) || !all.levels || !all.tables || !collect(cx, &all, list, 0))
        return NULL;
    const dy_table *const *tables = (const dy_table *const *)(const void *)all.tables->data;
    const dy_table *bound = dy_bind_rows(cx, tables, all.tables->size / sizeof *tables,
                                         (dy_bind_options){.fill = true});
    dy_table *result = bound ? dy_table_new(cx, bound->rows) : NULL;
    for (size_t i = 0; result && options->id_count && i < all.depth; i++) {
        const char *name = id_name(cx, options, i, all.depth);
        const dy_column *ids = finish_ids(cx, &all.levels[i], options);
        if (!name || !ids || !dy_table_add_unique(cx, result, name, dy_bind_ids(cx, tables, ids)))
            return NULL;
    }
    return result && dy_table_add_all(cx, result, bound) ? result : NULL;
}

const dy_value *dy_unlist_lowest(dy_context *cx, const dy_value *value,
                                 const dy_unlist_options *options) {
    if (value->kind != DY_VALUE_LIST)
        return value;
    if (value->depth == 1)
        return dy_value_of_table(cx, dy_unlist(cx, value, options));
    const dy_value **items = dy_alloc(cx, value->count, sizeof *items);
    for (size_t i = 0; items && i < value->count && !dy_failed(cx); i++)
        items[i] = dy_unlist_lowest(cx, value->items[i], options);
    return dy_value_of_list(cx, items, value->count, value->names);
}
