/* The selection helpers of dplyr, such as starts_with(), that choose columns by their names. */
#ifndef DY_LANG_ARGUMENTS_HELPERS_H
#define DY_LANG_ARGUMENTS_HELPERS_H

#include "core/base/pattern.h"
#include "core/lang/arguments/call.h"

/* The `variant` of a helper's entry. select.c itself deals with the last two. */
typedef enum {
    DY_HELPER_STARTS_WITH,
    DY_HELPER_ENDS_WITH,
    DY_HELPER_CONTAINS,
    DY_HELPER_MATCHES,
    DY_HELPER_NUM_RANGE,
    DY_HELPER_EVERYTHING,
    DY_HELPER_LAST_COL,
    DY_HELPER_ANY_OF,
    DY_HELPER_ALL_OF,
    DY_HELPER_WHERE,
} dy_helper;

/* The `run` of a helper's entry, which is reached only outside a selection, and so fails. */
const dy_value *dy_run_lone_helper(dy_call *call);
/* False for NULL. */
bool dy_is_helper(const dy_node *node);
/* The columns that a helper's call chooses, each once. */
const dy_selection *dy_helper_columns(dy_call *call, const dy_table *table);
/* The columns whose names match any of the patterns, in the order of those. */
const dy_selection *dy_columns_matching(dy_context *cx, const dy_table *table,
                                        const char *const *patterns, size_t count,
                                        dy_pattern_options options);

#endif
