/* Putting columns end to end. */
#ifndef DY_TABLE_CONCAT_H
#define DY_TABLE_CONCAT_H

#include "core/table/column.h"

/* A logical column that is all missing, as a bare NA is: it fits any type. */
bool dy_column_is_untyped(const dy_column *column);
/* One or more columns end to end, in their common type, for which an untyped one does not
 * count. Factors unite their levels, and labelled numbers among text go by their labels. The first
 * label is kept, and value labels where they do not contradict each other (else there is a
 * warning). */
dy_column *dy_column_concat(dy_context *cx, const dy_column *const *parts, size_t count);
/* The same, but tells its caller of value labels that contradict each other, and not the user. */
dy_column *dy_column_stack(dy_context *cx, const dy_column *const *parts, size_t count,
                           bool *contradicting);
/* The same text, with a pool of just the strings that its rows use. */
const dy_column *dy_text_with_own_pool(dy_context *cx, const dy_column *text);
/* The column with one more row that holds `fill`, a single value, in the column's type (or as a
 * double, if it is a fraction among whole numbers). The column itself if `fill` is NULL or NA. */
const dy_column *dy_append_fill(dy_context *cx, const dy_column *column, const dy_column *fill);

#endif
