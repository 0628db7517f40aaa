/* Groups as a value, which GRP() gives: a list that also carries the groups themselves, so that
 * they are found once and used many times. */
#ifndef DY_GROUP_GROUPING_H
#define DY_GROUP_GROUPING_H

#include "core/group/groups.h"
#include "core/table/result.h"

typedef struct {
    const dy_groups *groups;
    const dy_groups *listed; /* the same, with an empty group for each unused level of a factor */
} dy_grouping;

/* Marks a list that its maker has not yet returned. NULL if any argument is. */
dy_value *dy_as_grouping(dy_context *cx, dy_value *list, const dy_groups *groups,
                         const dy_groups *listed);
/* NULL for any other value, and for NULL. */
const dy_grouping *dy_grouping_of(const dy_value *value);

#endif
