/* Strings that differ only by letter case or by spaces. */
#ifndef DY_GROUP_SPELLING_H
#define DY_GROUP_SPELLING_H

#include "core/table/column.h"

/* What all such spellings share: lower case, and single spaces between words. The text is in
 * `scratch` until its next use; data is NULL on failure. */
dy_text dy_spelling_key(dy_context *cx, dy_text text, dy_buffer *scratch);
/* For each string of the pool, the code of its commonest spelling. `counts` has the rows of each.
 */
int32_t *dy_usual_spellings(dy_context *cx, const dy_pool *pool, const uint32_t *counts);
/* Text or a factor in which each value has that spelling. */
const dy_column *dy_unify_spelling(dy_context *cx, const dy_column *column);

#endif
