#include "core/io/markdown/markdown.h"

#include "core/table/block.h"

#include <ctype.h>

static bool is_word_byte(dy_text text, size_t at) {
    return at < text.size && isalnum((unsigned char)text.data[at]);
}

static bool append_character(dy_context *cx, dy_buffer *out, dy_text text, size_t *at) {
    size_t start = *at;
    int32_t point = dy_utf8_next(text, at);
    if (point == '\r' && *at < text.size && text.data[*at] == '\n')
        return true;
    if (point == '\n' || point == '\r')
        return dy_buffer_printf(cx, out, "<br>");
    if (point < ' ' || (point >= 0x7F && point < 0xA0))
        return dy_buffer_printf(cx, out, "&#%d;", point < 0 ? 0xFFFD : point);
    /* An underscore inside a word starts no emphasis. */
    bool special = point == '_' ? !is_word_byte(text, start - 1) || !is_word_byte(text, *at)
                                : point < 0x80 && strchr("\\`*[]<>|&~$", point);
    return (!special || dy_buffer_append(cx, out, "\\", 1)) &&
           dy_buffer_append(cx, out, text.data + start, *at - start);
}

bool dy_append_markdown(dy_context *cx, dy_buffer *out, dy_text text) {
    bool ok = true;
    for (size_t at = 0; ok && at < text.size;)
        ok = append_character(cx, out, text, &at);
    return ok;
}

static bool append_cell(dy_context *cx, dy_buffer *out, dy_text text, bool escape) {
    return dy_buffer_append(cx, out, "| ", 2) &&
           (escape ? dy_append_markdown(cx, out, text)
                   : dy_buffer_append(cx, out, text.data, text.size)) &&
           dy_buffer_append(cx, out, " ", 1);
}

static bool format_rows(dy_context *cx, const void *job, size_t start, size_t end, dy_buffer *out) {
    const dy_table *table = job;
    for (size_t row = start; row < end; row++) {
        for (size_t i = 0; i < table->count; i++) {
            char buffer[DY_NUMBER_SIZE];
            const dy_column *column = table->columns[i];
            if (!append_cell(cx, out, dy_get_text(column, row, buffer),
                             dy_type_is_coded(column->type)))
                return false;
        }
        if (!dy_buffer_append(cx, out, "|\n", 2))
            return false;
    }
    return true;
}

bool dy_write_markdown(dy_context *cx, const dy_table *table, dy_output *output) {
    if (table->count == 0)
        return true;
    dy_buffer *head = dy_buffer_new(cx);
    bool ok = head != NULL;
    for (size_t i = 0; ok && i < table->count; i++)
        ok = append_cell(cx, head, dy_pool_text(table->names, i), true);
    ok = ok && dy_buffer_printf(cx, head, "|\n");
    for (size_t i = 0; ok && i < table->count; i++)
        ok = dy_buffer_printf(cx, head, "| %s ",
                              dy_type_is_numeric(table->columns[i]->type) ? "---:" : "---");
    return ok && dy_buffer_printf(cx, head, "|\n") &&
           dy_output_write(cx, output, head->data, head->size) &&
           dy_output_rows(cx, output, table->rows, table->count, format_rows, table);
}
