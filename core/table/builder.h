/* Builds a column of one type, value by value, when its length or range is not known beforehand.
 * Whole numbers start one byte wide and widen as needed. */
#ifndef DY_TABLE_BUILDER_H
#define DY_TABLE_BUILDER_H

#include "core/table/column.h"

typedef struct {
    dy_type type;
    dy_storage storage;
    size_t length;
    dy_buffer *values;
    dy_pool *pool; /* text and factors only */
} dy_builder;

dy_builder *dy_builder_new(dy_context *cx, dy_type type);
bool dy_append_missing(dy_context *cx, dy_builder *builder);
/* Appends missing values until it has that length. */
bool dy_pad_with_missing(dy_context *cx, dy_builder *builder, size_t length);
/* To any type; for text and factors the value is a code of builder->pool. */
bool dy_append_integer(dy_context *cx, dy_builder *builder, int64_t value);
/* To doubles, date-times and integers. The first value that is not whole turns a builder of
 * integers into one of doubles. */
bool dy_append_double(dy_context *cx, dy_builder *builder, double value);
/* To text and factors; NULL data is missing. */
bool dy_append_text(dy_context *cx, dy_builder *builder, dy_text text);
/* Ends the building: the column shares the builder's memory. */
dy_column *dy_builder_finish(dy_context *cx, dy_builder *builder);

#endif
