/* Working on the columns of a table one by one: what fmean, fwithin, W, flag, L and their kin share
 * when they are given a table.
 *
 * A binding calls dy_columnwise_open, then for each position in `columns` adds one or more results
 * to `result`. These parameters are read if the signature in use has them: `by`, `g`, `effect`,
 * `cols`, `keep.ids`, `keep.by`, `keep.group_vars`, `keep.w`. */
#ifndef DY_LANG_FUNCTIONS_COLUMNWISE_H
#define DY_LANG_FUNCTIONS_COLUMNWISE_H

#include "core/group/named.h"
#include "core/lang/arguments/call.h"
#include "core/report/layout.h"
#include "core/stats/columns.h"

typedef struct {
    /* The caller sets these two, or leaves them zero. */
    const dy_selection *reserved; /* columns to keep after the keys, and not to work on */
    bool ignore_index;

    const dy_table *table;
    /* From `by` or `g`; else the index's units, the table's groups or the enclosing verb's. */
    const dy_groups *groups;
    const dy_column *variable; /* unchecked; or NULL */
    /* The left side of `by`, else `cols`, else all; without the keys and the reserved columns.
     * Without `keep.ids` in the signature, an index's columns are worked on like any other. */
    const dy_selection *columns;
    /* Holds the columns that are to be kept, and the table's groups and index. */
    dy_table *result;
} dy_columnwise;

/* `variable` is NULL, or the parameter that holds the weights. With `keep.w` in the signature, the
 * columns that it names are the reserved ones. */
bool dy_columnwise_open(dy_call *call, const dy_table *table, const char *variable,
                        dy_columnwise *plan);
/* Adds each column's result to plan->result, with the prefix before its name. */
bool dy_columnwise_add(dy_context *cx, const dy_columnwise *plan, const char *prefix,
                       dy_column_function compute, const void *job);

/* The prefix that `stub` asks for: `usual` for TRUE, "" for FALSE or without that parameter. */
const char *dy_arg_stub(dy_call *call, const char *usual);
/* The groups for a column given as `x`: from `g` or `effect`, the enclosing verb, or the index that
 * it came from. */
const dy_groups *dy_arg_groups_or_units(dy_call *call, const dy_value *x);
/* Whether a value picks parts of the index, as `effect` does, and is not itself data. */
bool dy_is_effect(const dy_value *value, const dy_index *index);
/* The index's columns for one of them: 1 is the unit, 2 the time, and text a column's name. */
const dy_table *dy_effect_keys(dy_context *cx, const dy_index *index, const dy_column *effects,
                               size_t which);

/* The groups that such an argument picks; the units, if there are any, when it is not given. */
const dy_groups *dy_arg_effect(dy_call *call, const char *parameter, const dy_index *index,
                               dy_group_order order);

/* A column of anything but text or a factor. */
const dy_column *dy_arg_number_column(dy_call *call, const char *parameter);
/* A table, or a list or a column as one. A matrix comes without the column that names its rows. */
const dy_table *dy_arg_values(dy_call *call, const char *parameter);
/* The same of a table or a list that is at hand. */
const dy_table *dy_cells_of(dy_context *cx, const dy_value *value);
/* The table as a matrix whose rows have those names, under that title if it is free. */
const dy_value *dy_matrix_value(dy_context *cx, const char *title, const dy_column *names,
                                const dy_table *table);

/* A matrix whose rows have no names, which is shown and used as any table is. */
extern const dy_result_type dy_bare_matrix_result;

static inline bool dy_is_any_matrix(const dy_value *value) {
    return dy_is_matrix(value) || value->type == &dy_bare_matrix_result;
}

/* A table made from dy_arg_values of `model`. It is a matrix if that is, and with as many rows it
 * has their names. NULL for NULL. */
const dy_value *dy_shaped_like(dy_context *cx, const dy_value *model, const dy_table *table);

#endif
