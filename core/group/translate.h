/* The codes of one pool in another, so that text can be matched as small integers. */
#ifndef DY_GROUP_TRANSLATE_H
#define DY_GROUP_TRANSLATE_H

#include "core/table/column.h"

/* For each code that the column uses, the code of its string in `pool`, or -1. The entries of
 * other codes need not be set. */
int32_t *dy_translate_codes(dy_context *cx, const dy_column *column, const dy_pool *pool);

#endif
