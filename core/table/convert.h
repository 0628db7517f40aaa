/* Changing a column's type or width, and putting columns end to end. */
#ifndef DY_TABLE_CONVERT_H
#define DY_TABLE_CONVERT_H

#include "core/table/column.h"

/* The column itself when it has that type. Text and factors convert by their strings, which must
 * be numbers, logicals or ISO dates where one is asked for: those that are not become missing, with
 * a warning. Doubles are truncated to integers. A factor's levels come in order of appearance. The
 * variable label stays; value labels stay between integers and doubles. */
const dy_column *dy_column_cast(dy_context *cx, const dy_column *column, dy_type type);
/* Says so if a conversion of text has made values missing that were not blank. */
void dy_warn_of_unread_text(dy_context *cx, const dy_column *text, const dy_column *result);
/* Whole numbers in the narrowest storage that holds them. */
const dy_column *dy_column_narrow(dy_context *cx, const dy_column *column);

/* The type that holds both: logical < integer < double, date < date-time, factor < text, and
 * otherwise text. */
dy_type dy_common_type(dy_type a, dy_type b);
/* A logical column that is all missing, as a bare NA is: it fits any type. */
bool dy_column_is_untyped(const dy_column *column);
/* One or more columns end to end, in their common type, for which an untyped one does not
 * count. Factors unite their levels. The first label is kept, and value labels
 * where they do not contradict each other (else there is a warning). */
dy_column *dy_column_concat(dy_context *cx, const dy_column *const *parts, size_t count);
/* The same, but tells its caller of value labels that contradict each other, and not the user. */
dy_column *dy_column_stack(dy_context *cx, const dy_column *const *parts, size_t count,
                           bool *contradicting);
/* The column with one more row that holds `fill`, a single value, in the column's type (or as a
 * double, if it is a fraction among whole numbers). The column itself if `fill` is NULL or NA. */
const dy_column *dy_append_fill(dy_context *cx, const dy_column *column, const dy_column *fill);

#endif
