/* The table that a result was computed from, so that the explorer can open the rows behind a cell
 * and a document can say what it shows. */
#ifndef DY_LANG_EVAL_SOURCE_H
#define DY_LANG_EVAL_SOURCE_H

#include "core/lang/arguments/call.h"

/* For the evaluator: a call's value, with its source if it is a result with a title. */
const dy_value *dy_with_source(dy_call *call, const dy_value *value);
/* Code that gives that table. NULL when none is known, when a name in the code has been given
 * another value since, or when the call gave the name of a column to something else, as
 * qtab(age = age > 64) does. */
const char *dy_source_code(const dy_workspace *workspace, const dy_value *result);

#endif
