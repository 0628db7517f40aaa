/* Values that a codebook declares missing, where they are assigned or asked for. */
#ifndef DY_TABLE_DECLARED_H
#define DY_TABLE_DECLARED_H

#include "core/table/codebook.h"

/* The declared code that a present value is, in the codebook or in buffer[DY_NUMBER_SIZE]; data is
 * NULL if it is none. The codebook may be NULL. */
dy_text dy_declared_code(const dy_codebook *codebook, const dy_column *column, size_t row,
                         char *buffer);
/* The column, missing for that reason wherever it holds a code that its codebook declares. With
 * `before`, of the same length, only in rows whose value has changed. NULL for NULL. */
const dy_column *dy_hide_declared(dy_context *cx, const dy_column *before, const dy_column *column);
/* Warns if one of the values, which the column is to be compared with, is declared missing in it.
 */
void dy_warn_of_declared(dy_context *cx, const dy_column *column, const dy_column *values);

#endif
