#include "core/reshape/bind.h"

#include "core/reshape/drift.h"
#include "core/table/concat.h"
#include "core/table/take.h"

static size_t total_rows(const dy_table *const *tables, size_t count) {
    size_t rows = 0;
    for (size_t i = 0; i < count; i++)
        rows += tables[i]->rows;
    return rows;
}

static const dy_pool *unite_names(dy_context *cx, const dy_table *const *tables, size_t count) {
    dy_pool *names = dy_pool_new(cx);
    for (size_t i = 0; names && i < count; i++)
        for (size_t j = 0; j < tables[i]->count; j++)
            if (dy_pool_add(cx, names, dy_pool_text(tables[i]->names, j)) < 0)
                return NULL;
    return names;
}

/* Those of the first table that has columns. The others must have as many, or none. */
static const dy_pool *first_names(dy_context *cx, const dy_table *const *tables, size_t count) {
    size_t first = 0;
    while (first < count && tables[first]->count == 0)
        first++;
    for (size_t i = first + 1; i < count; i++)
        if (tables[i]->count > 0 && tables[i]->count != tables[first]->count)
            return dy_fail_null(cx,
                                "tables %zu and %zu have %zu and %zu columns, which cannot be "
                                "paired by position; fill = TRUE pairs them by name",
                                first + 1, i + 1, tables[first]->count, tables[i]->count);
    return first < count ? tables[first]->names : dy_pool_new(cx);
}

static const dy_column *bind_column(dy_context *cx, const dy_table *const *tables, size_t count,
                                    const char *name, size_t position, dy_bind_options options) {
    const dy_column **parts = dy_alloc(cx, count, sizeof *parts);
    for (size_t i = 0; parts && i < count; i++) {
        size_t at = options.by_position ? position : dy_table_find(tables[i], name);
        bool lacking = at >= tables[i]->count;
        if (lacking && !options.fill && tables[i]->count > 0)
            return dy_fail_null(cx,
                                "table %zu has no column `%s`; fill = TRUE makes it missing there",
                                i + 1, name);
        parts[i] =
            lacking ? dy_column_of_missing(cx, NULL, tables[i]->rows) : tables[i]->columns[at];
        if (!parts[i])
            return NULL;
    }
    bool contradicting; /* of which the warning here says more */
    return parts && dy_warn_of_drift(cx, name, parts, count)
               ? dy_column_stack(cx, parts, count, &contradicting)
               : NULL;
}

dy_table *dy_bind_rows(dy_context *cx, const dy_table *const *tables, size_t count,
                       dy_bind_options options) {
    const dy_pool *names =
        options.by_position ? first_names(cx, tables, count) : unite_names(cx, tables, count);
    dy_table *result = names ? dy_table_new(cx, total_rows(tables, count)) : NULL;
    for (size_t position = 0; result && position < names->count; position++) {
        dy_scope scope = dy_scope_open(cx);
        const char *name = dy_pool_text(names, position).data;
        if (!dy_table_add(cx, result, name,
                          bind_column(cx, tables, count, name, position, options)))
            return NULL;
        dy_scope_close(cx, scope);
    }
    return result;
}

dy_column *dy_bind_ids(dy_context *cx, const dy_table *const *tables, const dy_column *ids) {
    size_t count = total_rows(tables, ids->length), at = 0;
    int32_t *rows = dy_alloc(cx, count, sizeof *rows);
    if (!rows)
        return NULL;
    for (size_t i = 0; i < ids->length; i++)
        for (size_t end = at + tables[i]->rows; at < end; at++)
            rows[at] = (int32_t)i;
    return dy_column_take(cx, ids, rows, count);
}
