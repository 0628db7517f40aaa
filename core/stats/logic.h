/* Whether something holds of any value of a group, or of all. */
#ifndef DY_STATS_LOGIC_H
#define DY_STATS_LOGIC_H

#include "core/group/groups.h"

typedef enum { DY_ANY_TRUE, DY_ALL_TRUE, DY_ANY_MISSING, DY_ALL_MISSING } dy_quantifier;

/* An answer for each group, or one for NULL, over all the table's columns. Unless missing values
 * are skipped, an answer that depends on one is missing. */
dy_column *dy_quantify(dy_context *cx, const dy_table *table, const dy_groups *groups,
                       dy_quantifier asked, bool skips);

#endif
