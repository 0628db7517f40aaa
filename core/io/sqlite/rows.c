#include "core/io/sqlite/rows.h"

#include "core/base/limits.h"
#include "core/table/convert.h"
#include "core/table/names.h"

bool dy_sqlite_rows_open(dy_sqlite_rows *r, dy_database *base, const char *table,
                         const dy_read_options *options) {
    dy_context *cx = base->cx;
    if (!dy_database_select(base, "*", table))
        return false;
    size_t count = (size_t)dy_libsqlite3.sqlite3_column_count(base->query);
    *r = (dy_sqlite_rows){.base = base,
                          .table = table,
                          .options = options,
                          .columns = dy_alloc_zero(cx, count, sizeof *r->columns),
                          .decoder = dy_decoder_new(cx, options->encoding, DY_FREE_WIDTHS),
                          .losses = dy_losses_new(cx),
                          .scratch = dy_buffer_new(cx)};
    dy_text *wanted = dy_alloc(cx, count, sizeof *wanted);
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        const char *name = dy_libsqlite3.sqlite3_column_name(base->query, (int)i);
        const char *type = dy_libsqlite3.sqlite3_column_decltype(base->query, (int)i);
        wanted[i] = dy_text_of(dy_decode_copy(cx, r->decoder, dy_text_of(name ? name : "")));
        r->columns[i].holds_flags = type && strcasestr(type, "BOOL");
        r->columns[i].holds_times = type && (strcasestr(type, "DATE") || strcasestr(type, "TIME"));
    }
    r->names = dy_failed(cx) ? NULL : dy_distinct_names(cx, wanted, count);
    for (size_t i = 0; r->names && i < count; i++)
        r->columns[i].as_text = dy_keeps_as_text(options, dy_pool_text(r->names, i).data);
    return r->names != NULL;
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

static dy_text text_at(dy_sqlite_rows *r, int position, bool is_blob) {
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

dy_typed_cell dy_sqlite_cell(dy_sqlite_rows *r, size_t column) {
    int position = (int)column;
    sqlite3_stmt *query = r->base->query;
    int type = dy_libsqlite3.sqlite3_column_type(query, position);
    if (type == SQLITE_NULL)
        return DY_MISSING_CELL;
    if (type == SQLITE_FLOAT)
        return (dy_typed_cell){.type = DY_DOUBLE,
                               .real = dy_libsqlite3.sqlite3_column_double(query, position)};
    int64_t whole =
        type == SQLITE_INTEGER ? dy_libsqlite3.sqlite3_column_int64(query, position) : DY_MISSING;
    r->columns[column].holds_flags &= whole == DY_MISSING || whole == 0 || whole == 1;
    /* The lowest integer would mean missing, so it too is text. */
    if (whole != DY_MISSING)
        return (dy_typed_cell){.type = DY_INTEGER, .whole = whole};
    return (dy_typed_cell){.type = DY_TEXT, .text = text_at(r, position, type == SQLITE_BLOB)};
}

static bool put_rows(dy_sqlite_rows *r, const dy_selection *wanted, size_t limit, size_t *rows) {
    dy_context *cx = r->base->cx;
    for (size_t i = 0; i < r->names->count; i++)
        r->columns[i].cells = (dy_cells){.as_text = r->columns[i].as_text};
    for (*rows = 0; *rows < limit && dy_database_next(r->base); ++*rows) {
        if (*rows == DY_MAX_ROWS)
            return dy_fail(cx, "it passes the limit of %zu rows", DY_MAX_ROWS);
        for (size_t i = 0; i < wanted->count; i++) {
            dy_typed_cell cell = dy_sqlite_cell(r, wanted->positions[i]);
            if (dy_failed(cx) ||
                !dy_cells_put(cx, &r->columns[wanted->positions[i]].cells, *rows, cell))
                return false;
        }
    }
    return !dy_failed(cx);
}

static const dy_column *finish_column(const dy_sqlite_rows *r, dy_sqlite_column *self, size_t rows,
                                      const char *name) {
    dy_context *cx = r->base->cx;
    self->cells.as_text |= self->has_bytes && !self->cells.typed;
    const dy_column *values = dy_cells_finish(cx, &self->cells, rows, name, r->options);
    if (!values)
        return NULL;
    if (self->has_bytes)
        dy_note_loss(cx, r->losses, "binary values became hexadecimal text", "%s", name);
    if (self->holds_times && dy_type_is_numeric(values->type))
        dy_note_loss(cx, r->losses,
                     "dates and times that are stored as numbers stay numbers, since SQLite does "
                     "not say what they count",
                     "%s", name);
    return self->holds_flags && values->type == DY_INTEGER ? dy_column_cast(cx, values, DY_LOGICAL)
                                                           : values;
}

dy_table *dy_sqlite_take(dy_sqlite_rows *r, const dy_selection *wanted, size_t limit) {
    dy_context *cx = r->base->cx;
    size_t rows = 0;
    dy_table *table = wanted && put_rows(r, wanted, limit, &rows) ? dy_table_new(cx, rows) : NULL;
    for (size_t i = 0; table && i < wanted->count; i++) {
        size_t position = wanted->positions[i];
        const char *name = dy_pool_text(r->names, position).data;
        if (!dy_table_add(cx, table, name, finish_column(r, &r->columns[position], rows, name)))
            return NULL;
    }
    return dy_failed(cx) ? NULL : table;
}
