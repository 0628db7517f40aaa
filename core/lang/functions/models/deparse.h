/* Code as R prints it, which is how R names the terms of a model: log(x+1) is `log(x + 1)`. */
#ifndef DY_LANG_FUNCTIONS_MODELS_DEPARSE_H
#define DY_LANG_FUNCTIONS_MODELS_DEPARSE_H

#include "core/lang/syntax/tree.h"

const char *dy_deparse(dy_context *cx, const dy_node *node);

#endif
