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

/* What the strings of a column have been like so far. */
typedef struct {
    dy_candidates left;
    dy_pool *kinds;
    dy_buffer *met; /* a byte for each kind: how many strings of it */
    size_t words, of_many_lines;
    bool all_dotted_codes;
} dy_teller;

bool dy_start_telling(dy_context *cx, dy_teller *teller);
/* Whether the next string may bear on the type, beyond those that did; false also on failure. */
bool dy_is_telling(dy_context *cx, dy_teller *so_far, dy_text string);

/* Whether the pool is large enough to be worth thinning. */
bool dy_is_worth_thinning(const dy_pool *pool);
/* Adds the telling strings of `pool` to the empty `telling`, and makes `rows` count by those. The
 * rows of the others go to *other_rows. */
bool dy_thin_strings(dy_context *cx, const dy_pool *pool, dy_pool *telling, dy_buffer *rows,
                     size_t *other_rows);

#endif
