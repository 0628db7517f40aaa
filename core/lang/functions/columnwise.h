/* Transforming the columns of a table one by one: what fwithin, W, fscale, flag, L and their kin
 * share when they are given a table.
 *
 * A binding calls dy_columnwise_open, then for each position in `columns` adds one or more results
 * to `result`. These parameters are read if the signature in use
 * has them: `by` or `g`, `cols`, `w` or `t`, `keep.ids`, `keep.by`, `keep.group_vars`, `keep.w`. */
#ifndef DY_LANG_FUNCTIONS_COLUMNWISE_H
#define DY_LANG_FUNCTIONS_COLUMNWISE_H

#include "core/lang/call.h"

typedef struct {
    const dy_table *table;
    /* From `by` or `g`; else the table's groups, the enclosing verb's, or the index's units. */
    const dy_groups *groups;
    const dy_column *variable; /* the weights or the times, unchecked; or NULL */
    /* The left side of `by`, else `cols`, else all; without the keys, the index and the variable.
     * Where the signature has no `cols`, an index's columns are transformed like any other. */
    const dy_selection *columns;
    /* Holds the keys and the variable that are to be kept, and the table's groups and index. */
    dy_table *result;
} dy_columnwise;

/* `variable` is the name of that parameter: "w" or "t". */
bool dy_columnwise_open(dy_call *call, const dy_table *table, const char *variable,
                        dy_columnwise *plan);

/* The prefix that `stub` asks for: `usual` for TRUE, "" for FALSE or no such parameter, or its
 * text. */
const char *dy_arg_stub(dy_call *call, const char *usual);

/* The groups for a column given as `x`: from `g`, the enclosing verb, or the index it came from. */
const dy_groups *dy_arg_groups_or_units(dy_call *call, const dy_value *x);

#endif
