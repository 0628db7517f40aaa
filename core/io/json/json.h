/* JSON and JSON Lines. */
#ifndef DY_IO_JSON_JSON_H
#define DY_IO_JSON_JSON_H

#include "core/io/format.h"

/* A table if the document holds one, and otherwise nested lists. */
dy_reader dy_read_json;
dy_writer dy_write_json, dy_write_json_lines;
dy_list_writer dy_write_json_list, dy_write_json_list_lines;

/* Appends the text as a JSON string. */
bool dy_append_json_string(dy_context *cx, dy_buffer *out, dy_text text);
bool dy_append_json_cell(dy_context *cx, dy_buffer *out, const dy_column *column, size_t row);

#endif
