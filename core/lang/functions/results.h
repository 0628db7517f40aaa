/* Steps that many bindings take on the way from a kernel's columns to what R would give. */
#ifndef DY_LANG_FUNCTIONS_RESULTS_H
#define DY_LANG_FUNCTIONS_RESULTS_H

#include "core/expr/expr.h"
#include "core/lang/arguments/call.h"
#include "core/table/codebook.h"

/* Rows from dy_alloc, which it changes, as R numbers them. */
const dy_value *dy_row_numbers(dy_context *cx, int32_t *rows, size_t count);
/* Codes or ids as R shows them: integers from 1. */
const dy_column *dy_counted_from_one(dy_context *cx, const dy_column *codes);
/* The keys of the group that each id stands for; with NULL, of every group. */
dy_table *dy_keys_at(dy_context *cx, const dy_groups *groups, const dy_column *ids);
/* A condition that is never missing. */
const dy_expr *dy_missing_as_false(dy_context *cx, const dy_expr *condition);

/* Changes a column, or those of a table that the call's `cols` selects (all, without it). */
typedef const dy_column *(*dy_column_change)(dy_call *call, const dy_column *column, bool in_table);
const dy_value *dy_change_columns(dy_call *call, const char *parameter, dy_column_change change);

/* The choices of `return` that describe a selection, in the order of dy_selection_form. */
#define DY_SELECTION_FORMS                                                                         \
    "\"names\", \"indices\", \"named_indices\", \"logical\", \"named_logical\""

typedef enum {
    DY_FORM_NAMES,
    DY_FORM_INDICES,
    DY_FORM_NAMED_INDICES,
    DY_FORM_LOGICAL,
    DY_FORM_NAMED_LOGICAL
} dy_selection_form;

/* Among `total` columns or items. Either column of names may be NULL. */
const dy_value *dy_describe_selection(dy_context *cx, dy_selection_form form,
                                      const dy_selection *selection, size_t total,
                                      const dy_column *chosen_names, const dy_column *all_names);

#endif
