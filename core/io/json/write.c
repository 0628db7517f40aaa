/* Writing JSON by hand: cJSON would round numbers, and needs the whole tree. */
#include "core/io/json/json.h"
#include "core/table/block.h"

#include <math.h>

enum { LONGEST_ESCAPE = 6 };

bool dy_append_json_string(dy_context *cx, dy_buffer *out, dy_text text) {
    static const char short_escapes[] = {['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n', ['\f'] = 'f',
                                         ['\r'] = 'r', ['"'] = '"',  ['\\'] = '\\'};
    static const char hex[] = "0123456789abcdef";
    if (!dy_buffer_reserve(cx, out, LONGEST_ESCAPE * text.size + 3))
        return false;
    char *at = out->data + out->size;
    *at++ = '"';
    for (size_t i = 0; i < text.size; i++) {
        unsigned char c = (unsigned char)text.data[i];
        if (c >= ' ' && c != '"' && c != '\\') {
            *at++ = (char)c;
        } else if (short_escapes[c]) {
            *at++ = '\\';
            *at++ = short_escapes[c];
        } else {
            at = stpcpy(at, "\\u00");
            *at++ = hex[c >> 4];
            *at++ = hex[c & 15];
        }
    }
    *at++ = '"';
    *at = '\0';
    out->size = (size_t)(at - out->data);
    return true;
}

static bool append_word(dy_context *cx, dy_buffer *out, const char *word) {
    return dy_buffer_append(cx, out, word, strlen(word));
}

/* JSON has no infinity, so that is a string, as dates are. */
bool dy_append_json_cell(dy_context *cx, dy_buffer *out, const dy_column *column, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    dy_text text = dy_get_text(column, row, buffer);
    if (!text.data)
        return append_word(cx, out, "null");
    if (column->type == DY_LOGICAL)
        return append_word(cx, out, dy_get_integer(column, row) ? "true" : "false");
    if (column->type == DY_INTEGER ||
        (column->type == DY_DOUBLE && isfinite(((const double *)column->data)[row])))
        return dy_buffer_append(cx, out, text.data, text.size);
    return dy_append_json_string(cx, out, text);
}

typedef struct {
    const dy_table *table;
    dy_buffer *keys; /* {"a": and ,"b": and so on */
    size_t *key_ends;
    const char *between, *after_last;
} records;

static bool prepare_records(dy_context *cx, records *job) {
    const dy_table *table = job->table;
    job->keys = dy_buffer_new(cx);
    job->key_ends = dy_alloc(cx, table->count, sizeof *job->key_ends);
    for (size_t i = 0; !dy_failed(cx) && i < table->count; i++) {
        append_word(cx, job->keys, i == 0 ? "{" : ",");
        dy_append_json_string(cx, job->keys, dy_pool_text(table->names, i));
        append_word(cx, job->keys, ":");
        job->key_ends[i] = job->keys->size;
    }
    return !dy_failed(cx);
}

static bool format_records(dy_context *cx, const void *job, size_t start, size_t end,
                           dy_buffer *out) {
    const records *r = job;
    for (size_t row = start; row < end; row++) {
        for (size_t i = 0, key = 0; i < r->table->count; key = r->key_ends[i++])
            if (!dy_buffer_append(cx, out, r->keys->data + key, r->key_ends[i] - key) ||
                !dy_append_json_cell(cx, out, r->table->columns[i], row))
                return false;
        if (!append_word(cx, out, r->table->count > 0 ? "}" : "{}") ||
            !append_word(cx, out, row + 1 < r->table->rows ? r->between : r->after_last))
            return false;
    }
    return true;
}

static bool write_records(dy_context *cx, const dy_table *table, dy_output *output,
                          const char *between, const char *after_last) {
    records job = {.table = table, .between = between, .after_last = after_last};
    return prepare_records(cx, &job) &&
           dy_output_rows(cx, output, table->rows, table->count, format_records, &job);
}

bool dy_write_json(dy_context *cx, const dy_table *table, dy_output *output) {
    const char *opening = table->rows > 0 ? "[\n" : "[";
    return dy_output_write(cx, output, opening, strlen(opening)) &&
           write_records(cx, table, output, ",\n", "\n") && dy_output_write(cx, output, "]\n", 2);
}

bool dy_write_json_lines(dy_context *cx, const dy_table *table, dy_output *output) {
    return write_records(cx, table, output, "\n", "\n");
}

/* Lists go straight to the output, so that a large one is never in memory twice. */
typedef struct {
    dy_output *output;
    dy_buffer *scratch; /* for one key or cell */
} list_writer;

static bool write_word(dy_context *cx, const list_writer *w, const char *word) {
    return dy_output_write(cx, w->output, word, strlen(word));
}

static bool write_cell(dy_context *cx, const list_writer *w, const dy_column *column, size_t row) {
    w->scratch->size = 0;
    return dy_append_json_cell(cx, w->scratch, column, row) &&
           dy_output_write(cx, w->output, w->scratch->data, w->scratch->size);
}

/* An item without a name, among others that have one, goes by its position. */
static bool write_key(dy_context *cx, const list_writer *w, const dy_value *value,
                      size_t position) {
    char number[DY_NUMBER_SIZE];
    dy_text name = dy_text_of(dy_value_name(value, position));
    if (!name.data)
        name = (dy_text){number, dy_format_integer((int64_t)position + 1, number)};
    w->scratch->size = 0;
    return dy_append_json_string(cx, w->scratch, name) && append_word(cx, w->scratch, ":") &&
           dy_output_write(cx, w->output, w->scratch->data, w->scratch->size);
}

static bool write_table(dy_context *cx, const list_writer *w, const dy_table *table) {
    dy_scope scope = dy_scope_open(cx);
    bool ok = write_word(cx, w, "[") && write_records(cx, table, w->output, ",", "") &&
              write_word(cx, w, "]");
    dy_scope_close(cx, scope);
    return ok;
}

static bool write_value(dy_context *cx, const list_writer *w, const dy_value *value);

/* A list's items or a column's values: an object if they have names, and otherwise an array. */
static bool write_members(dy_context *cx, const list_writer *w, const dy_value *value) {
    bool is_list = value->kind == DY_VALUE_LIST;
    size_t count = is_list ? value->count : value->column->length;
    if (!write_word(cx, w, value->names ? "{" : "["))
        return false;
    for (size_t i = 0; i < count; i++) {
        if ((i % DY_BLOCK == 0 && !dy_proceed(cx)) || (i > 0 && !write_word(cx, w, ",")))
            return false;
        if (value->names && !write_key(cx, w, value, i))
            return false;
        if (is_list ? !write_value(cx, w, value->items[i]) : !write_cell(cx, w, value->column, i))
            return false;
    }
    return write_word(cx, w, value->names ? "}" : "]");
}

static bool write_value(dy_context *cx, const list_writer *w, const dy_value *value) {
    switch (value->kind) {
    case DY_VALUE_NULL:
        return write_word(cx, w, "null");
    case DY_VALUE_TABLE:
        return write_table(cx, w, value->table);
    case DY_VALUE_LIST:
        return write_members(cx, w, value);
    case DY_VALUE_COLUMN:
        if (value->column->length == 1 && !value->names)
            return write_cell(cx, w, value->column, 0);
        return write_members(cx, w, value);
    default:
        return dy_fail(cx, "JSON cannot hold %s", dy_value_describe(value));
    }
}

static bool write_lines(dy_context *cx, const dy_value *const *values, size_t count,
                        dy_output *output) {
    list_writer w = {output, dy_buffer_new(cx)};
    if (!w.scratch)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!dy_proceed(cx) || !write_value(cx, &w, values[i]) || !write_word(cx, &w, "\n"))
            return false;
    return true;
}

bool dy_write_json_list(dy_context *cx, const dy_value *list, dy_output *output) {
    return write_lines(cx, &list, 1, output);
}

/* Items take a line each, unless they have names, which only one object can hold. */
bool dy_write_json_list_lines(dy_context *cx, const dy_value *list, dy_output *output) {
    return list->names ? write_lines(cx, &list, 1, output)
                       : write_lines(cx, list->items, list->count, output);
}
