/* Writing JSON by hand: cJSON would round numbers, and needs the whole tree. */
#include "core/io/json/json.h"
#include "core/table/block.h"

#include <math.h>

enum { LONGEST_ESCAPE = 6 };

bool dy_append_json_string(dy_context *cx, dy_buffer *out, dy_text text) {
    static const char short_escapes[] = {['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n',  ['\f'] = 'f',
                                         ['\r'] = 'r', ['"'] = '"',  ['\\'] = '\\', [0x7F] = 0};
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
static bool append_cell(dy_context *cx, dy_buffer *out, const dy_column *column, size_t row) {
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
                !append_cell(cx, out, r->table->columns[i], row))
                return false;
        if (!append_word(cx, out, r->table->count > 0 ? "}" : "{}") ||
            !append_word(cx, out, row + 1 < r->table->rows ? r->between : r->after_last))
            return false;
    }
    return true;
}

static bool write_records(dy_context *cx, const dy_table *table, dy_output *output,
                          const char *between) {
    records job = {.table = table, .between = between, .after_last = "\n"};
    return prepare_records(cx, &job) &&
           dy_output_rows(cx, output, table->rows, table->count, format_records, &job);
}

bool dy_write_json(dy_context *cx, const dy_table *table, dy_output *output) {
    return dy_output_write(cx, output, "[\n", table->rows > 0 ? 2 : 1) &&
           write_records(cx, table, output, ",\n") && dy_output_write(cx, output, "]\n", 2);
}

bool dy_write_json_lines(dy_context *cx, const dy_table *table, dy_output *output) {
    return write_records(cx, table, output, "\n");
}

static bool append_table(dy_context *cx, dy_buffer *out, const dy_table *table) {
    dy_scope scope = dy_scope_open(cx);
    records job = {.table = table, .between = ",", .after_last = ""};
    bool ok = prepare_records(cx, &job) && append_word(cx, out, "[") &&
              format_records(cx, &job, 0, table->rows, out) && append_word(cx, out, "]");
    dy_scope_close(cx, scope);
    return ok;
}

/* An item without a name, among others that have one, goes by its position. */
static bool append_key(dy_context *cx, dy_buffer *out, const dy_value *value, size_t position) {
    const char *name = dy_value_name(value, position);
    return name ? dy_append_json_string(cx, out, dy_text_of(name)) && append_word(cx, out, ":")
                : dy_buffer_printf(cx, out, "\"%zu\":", position + 1);
}

static bool append_value(dy_context *cx, dy_buffer *out, const dy_value *value) {
    if (value->kind == DY_VALUE_NULL)
        return append_word(cx, out, "null");
    if (value->kind == DY_VALUE_TABLE)
        return append_table(cx, out, value->table);
    bool list = value->kind == DY_VALUE_LIST;
    if (!list && value->kind != DY_VALUE_COLUMN)
        return dy_fail(cx, "JSON cannot hold %s", dy_value_describe(value));
    size_t count = list ? value->count : value->column->length;
    if (!list && count == 1 && !value->names)
        return append_cell(cx, out, value->column, 0);
    bool ok = dy_proceed(cx) && append_word(cx, out, value->names ? "{" : "[");
    for (size_t i = 0; ok && i < count; i++)
        ok = (i == 0 || append_word(cx, out, ",")) &&
             (!value->names || append_key(cx, out, value, i)) &&
             (list ? append_value(cx, out, value->items[i])
                   : append_cell(cx, out, value->column, i));
    return ok && append_word(cx, out, value->names ? "}" : "]");
}

bool dy_write_json_list(dy_context *cx, const dy_value *list, dy_output *output) {
    dy_scope scope = dy_scope_open(cx);
    dy_buffer *text = dy_buffer_new(cx);
    bool ok = text && append_value(cx, text, list) && append_word(cx, text, "\n") &&
              dy_output_write(cx, output, text->data, text->size);
    dy_scope_close(cx, scope);
    return ok;
}

bool dy_write_json_list_lines(dy_context *cx, const dy_value *list, dy_output *output) {
    if (list->names)
        return dy_write_json_list(cx, list, output);
    for (size_t i = 0; i < list->count; i++)
        if (!dy_write_json_list(cx, list->items[i], output))
            return false;
    return true;
}
