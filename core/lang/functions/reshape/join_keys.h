/* Reading the tables and the keys of a join, from names or from join_by(). */
#ifndef DY_LANG_FUNCTIONS_RESHAPE_JOIN_KEYS_H
#define DY_LANG_FUNCTIONS_RESHAPE_JOIN_KEYS_H

#include "core/lang/arguments/call.h"
#include "core/reshape/join/match.h"

/* Starts the join from `x` and `y`. */
bool dy_read_join_tables(dy_call *call, dy_join *join);
/* Without the argument, the keys are the names that both tables have. */
bool dy_read_join_keys(dy_call *call, const char *parameter, dy_join *join);
bool dy_arg_is_join_by(dy_call *call, const char *parameter);

const dy_value *dy_run_join_by(dy_call *call);

#endif
