/* The limits beyond which a value is far from the others of its group. */
#ifndef DY_EXPR_OUTLIERS_H
#define DY_EXPR_OUTLIERS_H

#include "core/expr/expr.h"
#include "core/group/groups.h"

typedef enum {
    DY_SPREAD_SD,  /* standard deviations from the mean */
    DY_SPREAD_MAD, /* median distances from the median */
} dy_spread_kind;

/* One value each, or one for each row. */
typedef struct {
    const dy_expr *low, *high;
} dy_limits;

/* `reach` such spreads to either side of the centre. `groups` may be NULL. A failure leaves the
 * error set. */
dy_limits dy_outlier_limits(dy_context *cx, const dy_column *column, const dy_groups *groups,
                            dy_spread_kind kind, double reach);

#endif
