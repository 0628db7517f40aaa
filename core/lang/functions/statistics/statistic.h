/* What the bindings of statistics share. */
#ifndef DY_LANG_FUNCTIONS_STATISTICS_STATISTIC_H
#define DY_LANG_FUNCTIONS_STATISTICS_STATISTIC_H

#include "core/lang/arguments/call.h"
#include "core/stats/sweep.h"

/* Whether it is fmean or one of its kin. Its `variant` is then a dy_statistic_kind, and applied
 * with groups to a table it gives a table with one row for each group. */
bool dy_is_statistic(const dy_function *function);

/* For an entry: all groups at once, unless `x` is itself a result by group. A cross-tab means its
 * cells. */
#define DY_STATISTIC_MODE                                                                          \
    .mode = DY_CALL_WITH_GROUPS, .mode_of = dy_mode_of_statistic, .on_cells = true
dy_call_mode dy_mode_of_statistic(dy_call *call);

/* The column `x` with `g` or the enclosing verb's groups, `w` unchecked, and `na.rm`. */
bool dy_arg_sample(dy_call *call, dy_sample *sample);
/* The groups of `g`, or if that is a factor one for each of its levels, used or not. */
const dy_groups *dy_with_unused_levels(dy_call *call, const dy_groups *groups);
/* dy_check_weights, with its error placed at `w`. */
bool dy_check_arg_weights(dy_call *call, const dy_column *weights);
/* One of the operations of TRA, by name or number. */
dy_sweep_kind dy_arg_sweep(dy_call *call, const char *parameter);

#endif
