/* The arguments that say how a pattern matches. */
#ifndef DY_LANG_ARGUMENTS_PATTERN_H
#define DY_LANG_ARGUMENTS_PATTERN_H

#include "core/base/pattern.h"
#include "core/lang/arguments/call.h"

/* `ignore.case` and `fixed`. Where `regex` is a parameter, the first needs that to be TRUE. */
dy_pattern_options dy_arg_pattern_options(dy_call *call);

#endif
