/* Keeping value labels true while values change. Labels are shown in place of codes, so a false one
 * is a wrong answer. These warn of each label that they drop, and give NULL for a NULL column. */
#ifndef DY_GROUP_RELABEL_H
#define DY_GROUP_RELABEL_H

#include "core/table/column.h"

/* `after` has a new value for each row of `before`, and gets what is still true of that codebook.
 * If no two codes merged and none split, each label goes to the new code of its rows. Otherwise a
 * code that has come to hold other rows loses its label. A declared code becomes missing.
 *
 * `new_codes` is optional: what a rule makes of each labelled code, whether or not a row has it. */
const dy_column *dy_follow_labels(dy_context *cx, const dy_column *before, const dy_column *after,
                                  const dy_column *new_codes);
/* `mixed` takes values from `part` among others. It loses the labels of the codes that `part` holds
 * without one. */
const dy_column *dy_drop_unshared_labels(dy_context *cx, const dy_column *mixed,
                                         const dy_column *part);

#endif
