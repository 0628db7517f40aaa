/* The table whose rows a summary stands for, so that the explorer can open those behind a cell. */
#ifndef DY_LANG_EVAL_SOURCE_H
#define DY_LANG_EVAL_SOURCE_H

#include "core/lang/arguments/call.h"

/* For the evaluator: a call's value, with its source if it is DY_RESULT_OF_ROWS. It gets none if
 * the call gives the name of a column to something else, as qtab(age = age > 64) does. */
const dy_value *dy_with_source(dy_call *call, const dy_value *value);
/* Code that gives that table. NULL when none is known, or when a name in the code has been given
 * another value since. */
const char *dy_source_code(const dy_workspace *workspace, const dy_value *result);

#endif
