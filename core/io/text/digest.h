/* What a column of text must remember for its type to be inferred, once its rows are gone.
 *
 * The rules of infer.c ask whether some value, or every value, is of a kind. So a few strings of
 * each kind lead to the same type as all of them do, alone or with any of the others. */
#ifndef DY_IO_TEXT_DIGEST_H
#define DY_IO_TEXT_DIGEST_H

#include "core/io/text/infer.h"

/* Adds to `rows`, which has a size_t for each string of the column's pool, the rows that hold it.
 */
bool dy_count_rows_by_string(dy_context *cx, const dy_column *text, dy_buffer *rows);

/* Whether the pool is large enough to be worth thinning. */
bool dy_is_worth_thinning(const dy_pool *pool);
/* Adds the telling strings of `pool` to the empty `telling`, and makes `rows` count by those. The
 * rows of the others go to *other_rows. */
bool dy_thin_strings(dy_context *cx, const dy_pool *pool, dy_pool *telling, dy_buffer *rows,
                     size_t *other_rows);

#endif
