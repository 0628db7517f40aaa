#include "core/expr/outliers.h"

#include "core/stats/statistic.h"

static const dy_expr *statistic_by_row(dy_context *cx, const dy_column *column,
                                       const dy_groups *groups, dy_statistic_kind kind) {
    const dy_column *values =
        column ? dy_compute_statistic(cx, &(dy_sample){.column = column, .groups = groups},
                                      (dy_statistic){.kind = kind})
               : NULL;
    return groups ? dy_expr_of_lookup(cx, values, groups->ids) : dy_expr_of_column(cx, values);
}

static const dy_expr *median_distance(dy_context *cx, const dy_column *column,
                                      const dy_groups *groups, const dy_expr *centre) {
    const dy_expr *deviation =
        dy_expr_of_pair(cx, DY_OP_SUBTRACT, dy_expr_of_column(cx, column), centre);
    const dy_column *distances = dy_expr_run(cx, dy_expr_new(cx, DY_OP_ABS, &deviation, 1));
    return statistic_by_row(cx, distances, groups, DY_STAT_MEDIAN);
}

dy_limits dy_outlier_limits(dy_context *cx, const dy_column *column, const dy_groups *groups,
                            dy_spread_kind kind, double reach) {
    bool robust = kind == DY_SPREAD_MAD;
    const dy_expr *centre =
        statistic_by_row(cx, column, groups, robust ? DY_STAT_MEDIAN : DY_STAT_MEAN);
    const dy_expr *spread = robust ? median_distance(cx, column, groups, centre)
                                   : statistic_by_row(cx, column, groups, DY_STAT_SD);
    const dy_expr *distance =
        dy_expr_of_pair(cx, DY_OP_MULTIPLY, spread, dy_expr_of_number(cx, reach));
    return (dy_limits){dy_expr_of_pair(cx, DY_OP_SUBTRACT, centre, distance),
                       dy_expr_of_pair(cx, DY_OP_ADD, centre, distance)};
}
