/* The tables of a database, and which of them is read. */
#include "core/io/sqlite/rows.h"
#include "core/io/sqlite/sqlite.h"
#include "core/io/stream/unpack.h"

/* Shadow tables are the private parts of others, such as a text index. */
static const char names_sql[] =
    "SELECT name, type = 'view' FROM sqlite_master WHERE type IN ('table', 'view') "
    "AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' "
    "AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')";

typedef struct {
    dy_pool *names;
    dy_buffer *is_view; /* a bool for each */
} catalogue;

static bool read_catalogue(dy_database *base, catalogue *all) {
    dy_context *cx = base->cx;
    *all = (catalogue){dy_pool_new(cx), dy_buffer_new(cx)};
    if (dy_failed(cx) || !dy_database_query(base, names_sql))
        return false;
    while (dy_database_next(base)) {
        dy_text name = dy_text_of((const char *)dy_libsqlite3.sqlite3_column_text(base->query, 0));
        bool is_view = dy_libsqlite3.sqlite3_column_int64(base->query, 1) != 0;
        if (name.data && dy_pool_add(cx, all->names, name) == (int32_t)all->is_view->size)
            dy_buffer_append(cx, all->is_view, &is_view, sizeof is_view);
    }
    return !dy_failed(cx);
}

/* One that cannot be queried, as when it needs an extension, has no size and hides no other. */
static const dy_table *measure_all(dy_database *base, const catalogue *all) {
    dy_context *cx = base->cx;
    dy_parts *parts = dy_parts_new(cx);
    for (size_t i = 0; parts && i < all->names->count; i++) {
        dy_text name = dy_pool_text(all->names, i);
        int64_t rows = DY_MISSING, columns = DY_MISSING;
        if (dy_database_select(base, "*", name.data)) {
            columns = dy_libsqlite3.sqlite3_column_count(base->query);
            if (!all->is_view->data[i] && dy_database_select(base, "count(*)", name.data) &&
                dy_database_next(base))
                rows = dy_libsqlite3.sqlite3_column_int64(base->query, 0);
        }
        if (cx->error.status == DY_INVALID)
            dy_clear_error(cx);
        if (!dy_proceed(cx) || !dy_add_part(cx, parts, name, rows, columns))
            return NULL;
    }
    return parts && !dy_failed(cx) ? dy_parts_finish(cx, parts) : NULL;
}

/* The one that was asked for, or else the largest table. */
static const char *choose_table(dy_database *base, const char *choice) {
    dy_context *cx = base->cx;
    catalogue all;
    if (!read_catalogue(base, &all))
        return NULL;
    if (all.names->count == 0)
        return dy_fail_null(cx, "it holds no table");
    int32_t chosen = choice ? dy_choose_part(cx, all.names, choice, "table") : 0;
    if (!choice && all.names->count > 1) {
        const dy_table *parts = measure_all(base, &all);
        chosen = parts && dy_largest_part(parts) > 0 ? dy_largest_part(parts) : 0;
        dy_warn_of_other_parts(cx, all.names, (size_t)chosen, "table");
    }
    return dy_failed(cx) ? NULL : dy_pool_text(all.names, (size_t)chosen).data;
}

static const dy_table *read_table(dy_database *base, const char *name,
                                  const dy_read_options *options) {
    dy_context *cx = base->cx;
    dy_sqlite_rows r;
    if (!dy_sqlite_rows_open(&r, base, name, options))
        return NULL;
    size_t limit = options->row_limit > 0 ? options->row_limit : SIZE_MAX;
    const dy_table *table =
        options->part ? dy_sqlite_give_part(&r, limit)
                      : dy_sqlite_take(&r, dy_selection_others(cx, NULL, r.names->count), limit);
    if (table) {
        dy_decoder_report(cx, r.decoder);
        dy_report_losses(cx, r.losses);
    }
    return table;
}

const dy_value *dy_read_sqlite(dy_context *cx, const dy_source *source,
                               const dy_read_options *options) {
    dy_database *base = dy_database_open(cx, source);
    const char *name = base ? choose_table(base, options->sheet) : NULL;
    if (!name)
        return NULL;
    const dy_table *table = read_table(base, name, options);
    dy_prefix_error(cx, "table \"%s\"", name);
    return dy_value_of_table(cx, table);
}

const dy_table *dy_list_sqlite_tables(dy_context *cx, const dy_source *source) {
    dy_database *base = dy_database_open(cx, source);
    catalogue all;
    return base && read_catalogue(base, &all) ? measure_all(base, &all) : NULL;
}
