/* The tables of a file that holds several, such as the sheets of a workbook, with their sizes. */
#ifndef DY_IO_PARTS_H
#define DY_IO_PARTS_H

#include "core/table/builder.h"
#include "core/table/table.h"

typedef struct {
    dy_pool *names;
    dy_builder *rows, *columns;
} dy_parts;

dy_parts *dy_parts_new(dy_context *cx);
/* A size that is not known is DY_MISSING. A name that is there already is an error. */
bool dy_add_part(dy_context *cx, dy_parts *parts, dy_text name, int64_t rows, int64_t columns);
/* Ends the list. Its columns are `name`, `rows` and `columns`. */
const dy_table *dy_parts_finish(dy_context *cx, dy_parts *parts);
/* The same of names alone, whose sizes are not known. NULL stands for none. */
const dy_table *dy_parts_named(dy_context *cx, const dy_pool *names);
/* The position of the first with the most cells; -1 when no size is known. */
int32_t dy_largest_part(const dy_table *parts);

#endif
