/* Which of a file's objects is read. */
#include "core/io/rds/read.h"

#include "core/io/rds/meaning.h"
#include "core/io/stream/unpack.h"
#include "core/table/take.h"

/* Those that have names and hold data. R hides names that start with a dot, as .Random.seed. */
static const dy_table *list_objects(dy_context *cx, const dy_rds_item *list) {
    dy_parts *parts = dy_parts_new(cx);
    for (size_t i = 0; parts && list->kind == DY_ITEM_LIST && i < list->length; i++) {
        const dy_rds_item *item = list->entries[i].item;
        dy_text name = dy_text_of(dy_rds_name_at(list, i));
        int64_t rows, columns;
        if (!dy_rds_measure(item, &rows, &columns))
            rows = columns = DY_MISSING;
        bool is_data = item->kind == DY_ITEM_VECTOR || item->kind == DY_ITEM_LIST;
        if (is_data && name.data && name.data[0] != '.' && dy_pool_find(parts->names, name) < 0 &&
            !dy_add_part(cx, parts, name, rows, columns))
            return NULL;
    }
    return parts ? dy_parts_finish(cx, parts) : NULL;
}

/* The data frame with the most cells, or else the only object; -1 when there is neither. */
static int32_t likeliest_object(const dy_rds_item *list, const dy_pool *names) {
    int32_t best = names->count == 1 ? 0 : -1;
    double most = -1;
    for (size_t i = 0; i < names->count; i++) {
        const dy_rds_item *item = dy_rds_member(list, dy_pool_text(names, i).data);
        int64_t rows, columns;
        if (dy_rds_is_frame(item) && dy_rds_measure(item, &rows, &columns) &&
            (double)rows * (double)columns > most) {
            most = (double)rows * (double)columns;
            best = (int32_t)i;
        }
    }
    return best;
}

static const dy_rds_item *choose_object(dy_context *cx, const dy_rds_file *file,
                                        const dy_read_options *options) {
    if (!options->sheet && (!file->is_workspace || options->as_list))
        return file->top;
    if (!file->is_workspace && (file->top->kind != DY_ITEM_LIST || dy_rds_is_frame(file->top))) {
        dy_warn(cx, "it holds one table, so `sheet` was not used");
        return file->top;
    }
    const dy_table *objects = list_objects(cx, file->top);
    if (!objects)
        return NULL;
    const dy_pool *names = objects->columns[0]->pool;
    if (names->count == 0)
        return dy_fail_null(cx, "it holds no data that has a name");
    int32_t chosen = options->sheet ? dy_choose_part(cx, names, options->sheet, "object")
                                    : likeliest_object(file->top, names);
    if (chosen < 0)
        return options->sheet ? NULL : file->top;
    if (!options->sheet && !dy_warn_of_other_parts(cx, names, (size_t)chosen, "object"))
        return NULL;
    return dy_rds_member(file->top, dy_pool_text(names, (size_t)chosen).data);
}

static const dy_table *first_rows(dy_context *cx, const dy_table *table, size_t limit) {
    if (!table || limit == 0 || table->rows <= limit)
        return table;
    dy_table *head = dy_table_new(cx, limit);
    for (size_t i = 0; head && i < table->count; i++)
        if (!dy_table_add(cx, head, dy_table_name(table, i),
                          dy_column_slice(cx, table->columns[i], 0, limit)))
            return NULL;
    return head;
}

static const dy_value *read_object(dy_context *cx, dy_losses *losses, const dy_rds_item *item,
                                   size_t limit) {
    if (dy_rds_is_frame(item) || item->kind == DY_ITEM_VECTOR)
        return dy_value_of_table(cx, first_rows(cx, dy_rds_table(cx, losses, item), limit));
    if (item->kind != DY_ITEM_LIST)
        return dy_fail_null(cx, "it holds no data, only %s",
                            item->kind == DY_ITEM_NULL ? "NULL" : "R code or an environment");
    const dy_value *value = dy_rds_value(cx, losses, item, "an item without a name");
    if (!value || value->kind == DY_VALUE_LIST)
        return value;
    return dy_value_of_table(cx, first_rows(cx, dy_value_table_form(cx, value), limit));
}

const dy_value *dy_read_rds(dy_context *cx, const dy_source *source,
                            const dy_read_options *options) {
    dy_rds_file file;
    dy_losses *losses = dy_losses_new(cx);
    if (!losses || !dy_rds_parse(cx, source, options->encoding, &file))
        return NULL;
    const dy_rds_item *item = choose_object(cx, &file, options);
    const dy_value *value = item ? read_object(cx, losses, item, options->row_limit) : NULL;
    if (value && value->kind == DY_VALUE_TABLE && options->as_list)
        dy_warn(cx, "it is one table, so `as.list` was not used");
    if (value)
        dy_report_losses(cx, losses);
    return value;
}

const dy_table *dy_list_r_objects(dy_context *cx, const dy_source *source) {
    dy_rds_file file;
    return dy_rds_parse(cx, source, NULL, &file) ? list_objects(cx, file.top) : NULL;
}
