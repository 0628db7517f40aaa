/* A new column from each string of a text column, computed once for each distinct one. */
#ifndef DY_TABLE_MAP_H
#define DY_TABLE_MAP_H

#include "core/table/builder.h"

/* Appends exactly one value. `text` is never missing. `scratch` is empty and free to use. */
typedef bool (*dy_string_map)(dy_context *cx, void *job, dy_text text, dy_builder *out,
                              dy_buffer *scratch);

/* A column of any type is taken as text. Missing stays missing. */
dy_column *dy_map_strings(dy_context *cx, const dy_column *column, dy_type type, dy_string_map map,
                          void *job);

#endif
