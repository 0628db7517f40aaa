/* Text made from several columns, row by row. A missing value is written NA. */
#ifndef DY_EXPR_PASTE_H
#define DY_EXPR_PASTE_H

#include "core/table/column.h"

/* Columns of any type, and the length that they share unless they have one value. */
typedef struct {
    const dy_column **columns;
    size_t count, length;
} dy_text_parts;

/* A string for each row, or one for them all if `between_rows` has data. */
dy_column *dy_paste(dy_context *cx, const dy_text_parts *all, dy_text separator,
                    dy_text between_rows);
/* As sprintf does, for %s, %d, %f, %e and %g. */
dy_column *dy_fill_pattern(dy_context *cx, const char *pattern, const dy_text_parts *all);

#endif
