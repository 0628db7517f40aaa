/* SQLite types each value and not each column, so its columns are made as a spreadsheet's are. */
#include "core/base/limits.h"
#include "core/io/losses.h"
#include "core/io/sqlite/database.h"
#include "core/io/sqlite/sqlite.h"
#include "core/io/stream/unpack.h"
#include "core/io/text/cells.h"
#include "core/io/text/decoder.h"
#include "core/table/convert.h"
#include "core/table/names.h"

/* Shadow tables are the private parts of others, such as a text index. */
static const char names_sql[] =
    "SELECT name, type = 'view' FROM sqlite_master WHERE type IN ('table', 'view') "
    "AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' "
    "AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')";

typedef struct {
    dy_pool *names;
    dy_buffer *is_view; /* a bool for each */
} catalogue;

typedef struct {
    dy_cells cells;
    bool holds_flags, holds_times; /* by its declared type */
    bool has_bytes;
} column;

typedef struct {
    dy_database *base;
    dy_decoder *decoder;
    dy_buffer *scratch;
    column *columns;
    size_t count;
} reader;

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

/* Without an index, the rows come in the table's own order. */
static bool select_from(dy_database *base, const char *what, const char *name) {
    const char *quoted = dy_database_name(base->cx, name);
    return quoted && dy_database_query(
                         base, dy_format(base->cx, "SELECT %s FROM %s NOT INDEXED", what, quoted));
}

/* One that cannot be queried, as when it needs an extension, has no size and hides no other. */
static const dy_table *measure_all(dy_database *base, const catalogue *all) {
    dy_context *cx = base->cx;
    dy_parts *parts = dy_parts_new(cx);
    for (size_t i = 0; parts && i < all->names->count; i++) {
        dy_text name = dy_pool_text(all->names, i);
        int64_t rows = DY_MISSING, columns = DY_MISSING;
        if (select_from(base, "*", name.data)) {
            columns = dy_libsqlite3.sqlite3_column_count(base->query);
            if (!all->is_view->data[i] && select_from(base, "count(*)", name.data) &&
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

static dy_text spell_in_hex(dy_context *cx, dy_buffer *out, dy_text bytes) {
    static const char digits[] = "0123456789abcdef";
    out->size = 0;
    char *text = dy_buffer_extend(cx, out, 2 * bytes.size + 1);
    for (size_t i = 0; text && i < bytes.size; i++) {
        text[2 * i] = digits[(unsigned char)bytes.data[i] >> 4];
        text[2 * i + 1] = digits[bytes.data[i] & 15];
    }
    return (dy_text){text, text ? 2 * bytes.size : 0};
}

static dy_text text_at(reader *r, int position, bool is_blob) {
    sqlite3_stmt *query = r->base->query;
    dy_text text = {is_blob ? dy_libsqlite3.sqlite3_column_blob(query, position)
                            : (const void *)dy_libsqlite3.sqlite3_column_text(query, position),
                    0};
    if (!text.data && !is_blob)
        dy_set_error(r->base->cx, DY_NO_MEMORY, "out of memory");
    if (!text.data)
        return dy_text_of("");
    text.size = (size_t)dy_libsqlite3.sqlite3_column_bytes(query, position);
    if (is_blob || memchr(text.data, '\0', text.size)) {
        r->columns[position].has_bytes = true;
        return spell_in_hex(r->base->cx, r->scratch, text);
    }
    dy_decode_string(r->base->cx, r->decoder, &text);
    return text;
}

static dy_typed_cell cell_at(reader *r, int position) {
    sqlite3_stmt *query = r->base->query;
    int type = dy_libsqlite3.sqlite3_column_type(query, position);
    if (type == SQLITE_NULL)
        return DY_MISSING_CELL;
    if (type == SQLITE_FLOAT)
        return (dy_typed_cell){.type = DY_DOUBLE,
                               .real = dy_libsqlite3.sqlite3_column_double(query, position)};
    int64_t whole =
        type == SQLITE_INTEGER ? dy_libsqlite3.sqlite3_column_int64(query, position) : DY_MISSING;
    /* The lowest integer would mean missing, so it too is text. */
    if (whole != DY_MISSING)
        return (dy_typed_cell){.type = DY_INTEGER, .whole = whole};
    return (dy_typed_cell){.type = DY_TEXT, .text = text_at(r, position, type == SQLITE_BLOB)};
}

static const dy_pool *describe_columns(reader *r, const dy_read_options *options) {
    dy_context *cx = r->base->cx;
    dy_text *wanted = dy_alloc(cx, r->count, sizeof *wanted);
    for (size_t i = 0; wanted && i < r->count; i++) {
        const char *name = dy_libsqlite3.sqlite3_column_name(r->base->query, (int)i);
        const char *type = dy_libsqlite3.sqlite3_column_decltype(r->base->query, (int)i);
        wanted[i] = dy_text_of(dy_decode_copy(cx, r->decoder, dy_text_of(name ? name : "")));
        r->columns[i].holds_flags = type && strcasestr(type, "BOOL");
        r->columns[i].holds_times = type && (strcasestr(type, "DATE") || strcasestr(type, "TIME"));
    }
    const dy_pool *names = dy_failed(cx) ? NULL : dy_distinct_names(cx, wanted, r->count);
    for (size_t i = 0; names && i < r->count; i++)
        r->columns[i].cells.as_text = dy_keeps_as_text(options, dy_pool_text(names, i).data);
    return names;
}

static bool read_rows(reader *r, size_t limit, size_t *rows) {
    dy_context *cx = r->base->cx;
    for (*rows = 0; (limit == 0 || *rows < limit) && dy_database_next(r->base); ++*rows) {
        if (*rows == DY_MAX_ROWS)
            return dy_fail(cx, "it passes the limit of %zu rows", DY_MAX_ROWS);
        for (size_t i = 0; i < r->count; i++) {
            column *self = &r->columns[i];
            dy_typed_cell cell = cell_at(r, (int)i);
            self->holds_flags &= cell.type != DY_INTEGER || cell.whole == 0 || cell.whole == 1;
            if (dy_failed(cx) || !dy_cells_put(cx, &self->cells, *rows, cell))
                return false;
        }
    }
    return !dy_failed(cx);
}

static const dy_column *finish_column(dy_context *cx, dy_losses *losses, column *self, size_t rows,
                                      const char *name, const dy_read_options *options) {
    self->cells.as_text |= self->has_bytes && !self->cells.typed;
    const dy_column *values = dy_cells_finish(cx, &self->cells, rows, name, options);
    if (!values)
        return NULL;
    if (self->has_bytes)
        dy_note_loss(cx, losses, "binary values became hexadecimal text", "%s", name);
    if (self->holds_times && dy_type_is_numeric(values->type))
        dy_note_loss(cx, losses,
                     "dates and times that are stored as numbers stay numbers, since SQLite does "
                     "not say what they count",
                     "%s", name);
    return self->holds_flags && values->type == DY_INTEGER ? dy_column_cast(cx, values, DY_LOGICAL)
                                                           : values;
}

static const dy_table *read_table(dy_database *base, const dy_read_options *options) {
    dy_context *cx = base->cx;
    reader r = {base, dy_decoder_new(cx, options->encoding, DY_FREE_WIDTHS), dy_buffer_new(cx),
                .count = (size_t)dy_libsqlite3.sqlite3_column_count(base->query)};
    r.columns = dy_alloc_zero(cx, r.count, sizeof *r.columns);
    dy_losses *losses = dy_losses_new(cx);
    const dy_pool *names = dy_failed(cx) ? NULL : describe_columns(&r, options);
    size_t rows = 0;
    if (!names || !read_rows(&r, options->row_limit, &rows))
        return NULL;
    dy_table *table = dy_table_new(cx, rows);
    for (size_t i = 0; table && i < r.count; i++) {
        const char *name = dy_pool_text(names, i).data;
        if (!dy_table_add(cx, table, name,
                          finish_column(cx, losses, &r.columns[i], rows, name, options)))
            return NULL;
    }
    if (dy_failed(cx))
        return NULL;
    dy_decoder_report(cx, r.decoder);
    dy_report_losses(cx, losses);
    return table;
}

const dy_value *dy_read_sqlite(dy_context *cx, const dy_source *source,
                               const dy_read_options *options) {
    dy_database *base = dy_database_open(cx, source);
    const char *name = base ? choose_table(base, options->sheet) : NULL;
    if (!name)
        return NULL;
    const dy_table *table = select_from(base, "*", name) ? read_table(base, options) : NULL;
    dy_prefix_error(cx, "table \"%s\"", name);
    return dy_value_of_table(cx, table);
}

const dy_table *dy_list_sqlite_tables(dy_context *cx, const dy_source *source) {
    dy_database *base = dy_database_open(cx, source);
    catalogue all;
    return base && read_catalogue(base, &all) ? measure_all(base, &all) : NULL;
}
