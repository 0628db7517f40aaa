/* The arguments that say which unit and period a row is: `g` or `by`, `t` and `shift`. */
#ifndef DY_LANG_ARGUMENTS_PANEL_H
#define DY_LANG_ARGUMENTS_PANEL_H

#include "core/group/index.h"
#include "core/lang/arguments/select.h"
#include "core/stats/cumulate.h"

/* Time columns, under names fit for messages: from a column or a list of them, and with `data` also
 * from a formula, from names, or from an expression of its columns. times->keys is NULL when the
 * argument is, and times->used holds the columns of `data` that it names. */
bool dy_arg_times(dy_call *call, const char *parameter, const dy_table *data, size_t rows,
                  dy_keys *times);

/* The panel to compute on. `own` is the data's index, `groups` are from `g` or `by` if that was
 * given and else those that the data or the verb has, and `times` are from `t`; each may be NULL.
 * What was given wins over the index, and the index over the other groups. */
const dy_index *dy_choose_panel(dy_call *call, const dy_index *own, const dy_groups *groups,
                                const dy_table *times, size_t rows);
/* The same for the column `x`, with `g` and the time parameter read from the call. */
const dy_index *dy_arg_series_panel(dy_call *call, const dy_value *x, size_t rows);

/* The panel that a column or a table belongs to, or NULL. Columns that are gathered inside a verb,
 * as in L(cbind(x, y)), belong to the verb's. */
const dy_index *dy_arg_index(dy_call *call, const char *parameter);
/* For whatever looks along the rows of that argument: the groups to stay within, which are the
 * table's or the verb's crossed with a panel's units, and the order of the panel's time. */
bool dy_arg_course(dy_call *call, const char *parameter, size_t rows, dy_cumulation *course);

/* The single value `fill`; NULL when it is not given, or on failure. */
const dy_column *dy_arg_fill(dy_call *call);

#endif
